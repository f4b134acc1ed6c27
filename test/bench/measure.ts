import { createHash } from 'node:crypto';

export async function timed(work) {
  const start = performance.now();
  const value = await work();
  return { ms: performance.now() - start, value };
}

/** Runs the contenders in turn, so that a busy spell slows them alike, and keeps each one's fastest run. */
export async function bestOf(rounds: number, contenders) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, contender] of Object.entries(contenders)) {
      const result = await contender();
      if (!best[name] || result.ms < best[name].ms) best[name] = result;
    }
  }
  return best;
}

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
export const median = (values: number[]) => [...values].sort((a, b) => a - b)[values.length >> 1];

/** The same amounts for the same seed, spread evenly over the orders of magnitude between `least` and `most`. */
export function seededSats(seed: string, count: number, least: number, most: number): number[] {
  return Array.from({ length: count }, (_, index) => {
    const fraction = createHash('sha256').update(`${seed} ${index}`).digest().readUInt32BE() / 2 ** 32;
    return Math.round(least * (most / least) ** fraction);
  });
}
