/** `npm run fuzz` raises it, to make each fuzz test that many times longer. */
export const FUZZ_SCALE = Number(process.env.QUORATE_FUZZ ?? 1);
