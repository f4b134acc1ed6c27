import { must } from '../../../../shared/errors';
import { hash256, toHex } from '../../../bitcoin/hash';
import type { ChainRules } from './networks';

export const HEADER_BYTES = 80;
/** Blocks between changes of difficulty, and the most headers that a server gives at once. */
export const PERIOD = 2016;
export const MEDIAN_SPAN = 11;
const PERIOD_SECONDS = PERIOD * 600;
const MAX_FUTURE_SECONDS = 2 * 60 * 60;

/** Hashes are as people spell them. */
export interface Header {
  height: number;
  hash: string;
  previous: string;
  merkleRoot: string;
  time: number;
  bits: number;
}

export function periodStart(height: number): number {
  return height - (height % PERIOD);
}

export function parseHeader(bytes: Buffer, height: number): Header {
  const hashAt = (start: number): string => toHex(new Uint8Array(bytes.subarray(start, start + 32)).reverse());
  return {
    height,
    hash: toHex(hash256(bytes).reverse()),
    previous: hashAt(4),
    merkleRoot: hashAt(36),
    time: bytes.readUInt32LE(68),
    bits: bytes.readUInt32LE(72),
  };
}

/** Zero, which no hash meets, for a negative one. */
function targetOf(bits: number): bigint {
  if (bits & 0x800000) return 0n;
  return BigInt(bits & 0x7fffff) << BigInt(8 * ((bits >>> 24) - 3));
}

function bitsOf(target: bigint): number {
  // The size leaves room for a sign bit.
  const size = Math.floor(target.toString(2).length / 8) + 1;
  return size * 2 ** 24 + Number(target >> BigInt(8 * (size - 3)));
}

/** The target of the period that follows the one from `first` to `last`. */
export function retarget(
  first: Pick<Header, 'time'>,
  last: Pick<Header, 'time' | 'bits'>,
  easiestBits: number,
): number {
  const seconds = Math.min(Math.max(last.time - first.time, PERIOD_SECONDS / 4), PERIOD_SECONDS * 4);
  const target = (targetOf(last.bits) * BigInt(seconds)) / BigInt(PERIOD_SECONDS);
  return target > targetOf(easiestBits) ? easiestBits : bitsOf(target);
}

/** Of the last block of `chain`. */
export function medianTime(chain: readonly Header[]): number {
  const times = chain.slice(-MEDIAN_SPAN).map(({ time }) => time);
  return must(times.sort((a, b) => a - b)[times.length >> 1]);
}

/** Why `header` cannot follow `chain`, which goes back to the start of its last block's period; null if it can. */
export function faultOf(
  header: Header,
  chain: readonly Header[],
  rules: ChainRules,
  nowSeconds: number,
): string | null {
  const last = must(chain.at(-1));
  if (header.previous !== last.hash) return 'does not follow the one before it';
  if (rules.difficulty === 'retargets') {
    const bits = header.height % PERIOD === 0 ? retarget(must(chain.at(-PERIOD)), last, rules.easiestBits) : last.bits;
    if (header.bits !== bits) return 'has the wrong difficulty';
  }
  const target = targetOf(header.bits);
  if (target > targetOf(rules.easiestBits) || BigInt(`0x${header.hash}`) > target) return 'lacks its proof of work';
  if (header.time <= medianTime(chain)) return 'is dated too early';
  // Dates far ahead would let a forger lower the difficulty, period by period.
  const tooLate = rules.difficulty === 'retargets' && header.time > nowSeconds + MAX_FUTURE_SECONDS;
  return tooLate ? "is dated in the future, by this computer's clock" : null;
}
