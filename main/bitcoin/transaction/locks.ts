import type { SpendPath } from '../../../shared/policy';
import type { Transaction } from './transaction';

/** A locktime below this is a height; from it on, a time. */
export const LOCKTIME_THRESHOLD = 500_000_000;

const FINAL_SEQUENCE = 0xffffffff;
const RBF_SEQUENCE = 0xfffffffd;
const RELATIVE_DISABLED = 2 ** 31;
const RELATIVE_IN_TIME = 2 ** 22;
const RELATIVE_MASK = 0xffff;
const SECONDS_PER_STEP = 512;

export function hasLock(path: SpendPath): boolean {
  return (path.olderBlocks ?? path.olderSeconds ?? path.afterHeight ?? path.afterTime) !== null;
}

/** The sequence of each input, and the least locktime, that a path needs. */
export function locksFor(path: SpendPath): { sequence: number; minLocktime: number } {
  const inTime = path.olderSeconds === null ? null : RELATIVE_IN_TIME + Math.ceil(path.olderSeconds / SECONDS_PER_STEP);
  return { sequence: path.olderBlocks ?? inTime ?? RBF_SEQUENCE, minLocktime: path.afterHeight ?? path.afterTime ?? 0 };
}

export function signalsRbf(tx: Transaction): boolean {
  return tx.inputs.some((input) => input.sequence <= RBF_SEQUENCE);
}

export function enforcesLocktime(tx: Transaction): boolean {
  return tx.locktime > 0 && tx.inputs.some((input) => input.sequence !== FINAL_SEQUENCE);
}

/** How old an input's coin must be (BIP-68); null if it may be any age. */
export function relativeLockOf(version: number, sequence: number): { blocks: number } | { seconds: number } | null {
  const steps = sequence & RELATIVE_MASK;
  if (version < 2 || sequence >= RELATIVE_DISABLED || steps === 0) return null;
  return sequence & RELATIVE_IN_TIME ? { seconds: steps * SECONDS_PER_STEP } : { blocks: steps };
}

/** The rule of CHECKSEQUENCEVERIFY (BIP-112). */
export function meetsOlder(version: number, sequence: number, older: number): boolean {
  if (older & RELATIVE_DISABLED) return true;
  if (version < 2 || sequence >= RELATIVE_DISABLED) return false;
  const sameUnit = (sequence & RELATIVE_IN_TIME) === (older & RELATIVE_IN_TIME);
  return sameUnit && (sequence & RELATIVE_MASK) >= (older & RELATIVE_MASK);
}

/** The rule of CHECKLOCKTIMEVERIFY (BIP-65). */
export function meetsAfter(locktime: number, sequence: number, after: number): boolean {
  const sameUnit = locktime < LOCKTIME_THRESHOLD === after < LOCKTIME_THRESHOLD;
  return sameUnit && locktime >= after && sequence !== FINAL_SEQUENCE;
}

/** Whether the transaction's own fields let this input take the path. Whether the chain does yet is another matter. */
export function allowsPath(tx: Transaction, sequence: number, path: SpendPath): boolean {
  const needs = locksFor(path);
  if (!meetsOlder(tx.version, sequence, needs.sequence)) return false;
  return needs.minLocktime === 0 || meetsAfter(tx.locktime, sequence, needs.minLocktime);
}
