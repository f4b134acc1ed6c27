import { QuorateError } from '../../../shared/errors';
import type { SpendPath } from '../../../shared/policy';
import { BLOCKS_PER_DAY, describeBlocks, SECONDS_PER_BLOCK } from '../../../shared/policy-words';
import { count } from '../../../shared/words';
import { hasLock } from '../transaction/locks';
import type { Wallet } from '../wallet';
import type { SpendCoin, Tip } from './coin';

/** A month is enough to gather a quorum and refresh. A short delay warns for its last quarter instead. */
const WARNING_BLOCKS = 30 * BLOCKS_PER_DAY;

type Aged = Pick<SpendCoin, 'height' | 'time'>;

/** Zero when a spend could be in the next block. Locks in seconds are put into blocks of ten minutes. */
export function blocksUntilOpen(path: SpendPath, coin: Aged, tip: Tip): number {
  const inBlocks = (seconds: number): number => Math.ceil(seconds / SECONDS_PER_BLOCK);
  const confirmations = coin.height === null ? 0 : tip.height - coin.height + 1;
  // BIP-68 counts from the median time before the coin's block, which is earlier: this errs on the late side.
  const ageSeconds = coin.height === null ? 0 : tip.medianTime - coin.time;
  return Math.max(
    0,
    path.olderBlocks === null ? 0 : path.olderBlocks - confirmations,
    path.olderSeconds === null ? 0 : inBlocks(path.olderSeconds - ageSeconds),
    path.afterHeight === null ? 0 : path.afterHeight - tip.height,
    path.afterTime === null ? 0 : inBlocks(path.afterTime + 1 - tip.medianTime),
  );
}

export interface Recovery {
  pathIndex: number;
  inBlocks: number;
  /** Open or nearly so, and moving the coin would close it again. A fixed date cannot be pushed back that way. */
  due: boolean;
}

/** The time-locked path that opens first for this coin. */
export function recoveryOf(wallet: Wallet, coin: Aged, tip: Tip): Recovery | null {
  let first: Recovery | null = null;
  let due = false;
  for (const path of wallet.paths) {
    if (!hasLock(path)) continue;
    const inBlocks = blocksUntilOpen(path, coin, tip);
    const ifMoved = blocksUntilOpen(path, { height: null, time: tip.medianTime }, tip);
    due ||= inBlocks < ifMoved && inBlocks <= Math.min(WARNING_BLOCKS, ifMoved / 4);
    if (!first || inBlocks < first.inBlocks) first = { pathIndex: path.index, inBlocks, due };
  }
  return first && { ...first, due };
}

export function pathAt(wallet: Wallet, pathIndex: number): SpendPath {
  const path = wallet.paths[pathIndex];
  if (path) return path;
  const known = wallet.paths.length === 1 ? 'only path 0' : `paths 0 to ${wallet.paths.length - 1}`;
  throw new QuorateError('no-such-path', `This wallet has no spending path ${pathIndex}: it has ${known}.`);
}

/** Cheapest first. Of paths with the same locks, only the cheapest could ever be chosen. */
export function candidatePaths(wallet: Wallet): SpendPath[] {
  const byLocks = new Map<string, SpendPath>();
  for (const path of [...wallet.paths].sort((a, b) => wallet.inputWeight(a.index) - wallet.inputWeight(b.index))) {
    const locks = [path.olderBlocks, path.olderSeconds, path.afterHeight, path.afterTime].join();
    if (!byLocks.has(locks)) byLocks.set(locks, path);
  }
  return [...byLocks.values()];
}

export function pathNotOpen(path: SpendPath, inBlocks: number, tip: Tip): QuorateError {
  const when =
    path.olderSeconds === null && path.afterTime === null
      ? `${count(inBlocks, 'block')} (${describeBlocks(inBlocks)}), at height ${tip.height + inBlocks}`
      : `${describeBlocks(inBlocks)}, by the chain's clock, which runs about an hour behind`;
  return new QuorateError(
    'path-not-open',
    `This way of spending is not open yet for the coins that this payment needs. It opens in ${when}. ` +
      'Wait until then, or choose another way.',
    { details: { pathIndex: path.index, inBlocks, height: tip.height + inBlocks } },
  );
}
