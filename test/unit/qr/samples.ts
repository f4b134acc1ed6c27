import { createHash } from 'node:crypto';

/** The same bytes on every run, which no compression shrinks. */
export const noise = (length, seed = 'a') =>
  new Uint8Array(createHash('shake256', { outputLength: length }).update(seed).digest());

/** Begins as a PSBT does, which is all that the codecs look at. */
export const psbtLike = (length, seed) => Uint8Array.from([0x70, 0x73, 0x62, 0x74, 0xff, ...noise(length, seed)]);

export const withCode = (code) => ({ asymmetricMatch: (error) => error.code === code });
