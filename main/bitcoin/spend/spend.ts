import { totalSats } from '../../../shared/amounts';
import { hasCode, must } from '../../../shared/errors';
import type { SpendPath } from '../../../shared/policy';
import { hasLock } from '../transaction/locks';
import type { Wallet } from '../wallet';
import type { SpendCoin, Tip } from './coin';
import { worthSpending } from './groups';
import { blocksUntilOpen, candidatePaths, pathAt, pathNotOpen } from './paths';
import { costsFor, type Plan, planOnPath, type SpendRequest } from './plan';

function attempt(wallet: Wallet, path: SpendPath, request: SpendRequest): Plan | undefined {
  try {
    return planOnPath(wallet, path, request);
  } catch (error) {
    if (hasCode(error, 'insufficient-funds')) return undefined;
    throw error;
  }
}

const takesAll = (request: SpendRequest): boolean => request.recipients.some(({ sats }) => sats === 'max');

/** Unconfirmed coins are a last resort: their parents can still be replaced, which would void this payment. */
function planConfirmedFirst(wallet: Wallet, path: SpendPath, request: SpendRequest): Plan | undefined {
  const isConfirmed = (coin: SpendCoin): boolean => coin.height !== null;
  const worthTrying = !takesAll(request) && !request.pool.every(isConfirmed);
  return (
    (worthTrying && attempt(wallet, path, { ...request, pool: request.pool.filter(isConfirmed) })) ||
    attempt(wallet, path, request)
  );
}

/** The request with the coins that the path opens for within `blocks`; undefined if a required coin takes longer. */
function openIn(blocks: number, path: SpendPath, request: SpendRequest, tip: Tip): SpendRequest | undefined {
  if (!hasLock(path)) return request;
  const open = (coin: SpendCoin): boolean => blocksUntilOpen(path, coin, tip) <= blocks;
  return request.required.every(open) ? { ...request, pool: request.pool.filter(open) } : undefined;
}

/** Why a path gives no plan now: the money is short however long we wait, or else how long we must. */
function refuse(wallet: Wallet, path: SpendPath, request: SpendRequest, tip: Tip): never {
  // Only the money counts here: size is a matter for the day when the path opens.
  const enough = (later: SpendRequest | undefined): boolean => {
    try {
      return later !== undefined && attempt(wallet, path, later) !== undefined;
    } catch (error) {
      if (hasCode(error, 'too-large', 'dust-output')) return error.code === 'too-large';
      throw error;
    }
  };
  if (!enough(request)) planOnPath(wallet, path, request);
  const coins = [...request.required, ...request.pool];
  const waits = [...new Set(coins.map((coin) => blocksUntilOpen(path, coin, tip)))].sort((a, b) => a - b);
  let low = 0;
  for (let high = waits.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (enough(openIn(must(waits[middle]), path, request, tip))) high = middle;
    else low = middle + 1;
  }
  throw pathNotOpen(path, must(waits[low]), tip);
}

/** A sweep must not leave coins behind because a cheaper path happens to be open for the others. */
function leavesCoins(wallet: Wallet, request: SpendRequest, plan: Plan): boolean {
  if (!takesAll(request)) return false;
  const worthwhile = worthSpending(request.pool, costsFor(wallet, plan.path, request));
  return plan.coins.length < request.required.length + worthwhile.length;
}

/** Plans a payment on the path given, or else on the cheapest one that is open now. */
export function planSpend(wallet: Wallet, request: SpendRequest, tip: Tip, pathIndex?: number): Plan {
  const paths = pathIndex === undefined ? candidatePaths(wallet) : [pathAt(wallet, pathIndex)];
  let largest: Plan | undefined;
  let obstacle: unknown;
  for (const path of paths) {
    const now = openIn(0, path, request, tip);
    try {
      const plan = now && planConfirmedFirst(wallet, path, now);
      if (plan && !leavesCoins(wallet, request, plan)) return plan;
      if (plan && totalSats(plan.coins) > totalSats(largest?.coins ?? [])) largest = plan;
    } catch (error) {
      if (!hasCode(error, 'too-large', 'dust-output')) throw error;
      obstacle = error;
    }
  }
  // Where the whole sweep is too large, part of it by another path is not what was asked for.
  if (obstacle) throw obstacle;
  // A path with no lock has the refusal that the user can act on today.
  return largest ?? refuse(wallet, paths.find((path) => !hasLock(path)) ?? must(paths[0]), request, tip);
}
