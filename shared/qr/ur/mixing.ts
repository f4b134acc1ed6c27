/** Which fragments a fountain frame mixes (BCR-2024-001). Sender and receiver must draw the very same numbers. */
import { sha256 } from '@noble/hashes/sha2.js';
import { must } from '../../errors';

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (value >> (64n - bits));

/** Xoshiro256**, giving numbers from 0 up to 1. It only spreads fragments, and guards no secret. */
function randomFor(sequence: number, checksum: number): () => number {
  const seed = new DataView(new ArrayBuffer(8));
  seed.setUint32(0, sequence);
  seed.setUint32(4, checksum);
  const digest = sha256(new Uint8Array(seed.buffer));
  const view = new DataView(digest.buffer, digest.byteOffset);
  let [a, b, c, d] = [view.getBigUint64(0), view.getBigUint64(8), view.getBigUint64(16), view.getBigUint64(24)];
  return () => {
    const result = wrap(rotate(wrap(b * 5n), 7n) * 9n);
    const shifted = wrap(b << 17n);
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotate(d, 45n);
    return Number(result) / 2 ** 64;
  };
}

/** Draws how many fragments to mix, with chances in proportion to 1/n, by the alias method. */
function degreeSampler(partCount: number): (random: () => number) => number {
  const chances = Array.from({ length: partCount }, (_, index) => 1 / (index + 1));
  const sum = chances.reduce((total, chance) => total + chance, 0);
  const scaled = chances.map((chance) => (chance * partCount) / sum);
  const small: number[] = [];
  const large: number[] = [];
  const sort = (index: number): number => (must(scaled[index]) < 1 ? small : large).push(index);
  for (let index = partCount - 1; index >= 0; index--) sort(index);

  const kept = new Float64Array(partCount).fill(1);
  const aliases = new Uint32Array(partCount);
  while (small.length > 0 && large.length > 0) {
    const less = must(small.pop());
    const more = must(large.pop());
    kept[less] = must(scaled[less]);
    aliases[less] = more;
    scaled[more] = must(scaled[more]) + (must(scaled[less]) - 1);
    sort(more);
  }
  return (random) => {
    const index = Math.min(partCount - 1, Math.floor(partCount * random()));
    return 1 + (random() < must(kept[index]) ? index : must(aliases[index]));
  };
}

/** Gives the fragment indexes of the frame with a sequence number past `partCount`. */
export function mixer(partCount: number, checksum: number): (sequence: number) => number[] {
  const drawDegree = degreeSampler(partCount);
  return (sequence) => {
    const random = randomFor(sequence, checksum);
    const remaining = Array.from({ length: partCount }, (_, index) => index);
    const length = drawDegree(random);
    return Array.from({ length }, () => remaining.splice(Math.floor(random() * remaining.length), 1)).flat();
  };
}

/** A mixed frame costs time in proportion to the whole file, so past these sizes only plain frames are used. */
export function canMix(partCount: number, fragmentBytes: number): boolean {
  return partCount <= 2000 && fragmentBytes <= 2200;
}

export function xorInto(target: Uint8Array, source: Uint8Array): void {
  for (let index = 0; index < source.length; index++) target[index] = (target[index] ?? 0) ^ (source[index] ?? 0);
}
