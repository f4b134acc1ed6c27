import { hasCode, must } from '../../../shared/errors';
import type { SpendPath } from '../../../shared/policy';
import { hasLock } from '../transaction/locks';
import type { Wallet } from '../wallet';
import { type SpendCoin, type Tip, totalSats } from './coin';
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
function planConfirmedFirst(wallet: Wallet, path: SpendPath, request: SpendRequest): Plan {
  const pool = request.pool.filter((coin) => coin.height !== null);
  const worthTrying = pool.length < request.pool.length && !takesAll(request);
  return (worthTrying && attempt(wallet, path, { ...request, pool })) || planOnPath(wallet, path, request);
}

/** Plans with the coins for which the path is open. Where waiting would bring enough, the refusal says how long. */
function planWhenOpen(wallet: Wallet, path: SpendPath, request: SpendRequest, tip: Tip): Plan {
  if (!hasLock(path)) return planConfirmedFirst(wallet, path, request);
  const wait = (coin: SpendCoin): number => blocksUntilOpen(path, coin, tip);
  const openIn = (blocks: number): SpendRequest => ({
    ...request,
    pool: request.pool.filter((coin) => wait(coin) <= blocks),
  });
  const requiredWait = request.required.reduce((most, coin) => Math.max(most, wait(coin)), 0);
  if (requiredWait === 0 && attempt(wallet, path, openIn(0))) return planConfirmedFirst(wallet, path, openIn(0));

  // Throws when the money is short however long we wait.
  planOnPath(wallet, path, takesAll(request) ? openIn(Number.POSITIVE_INFINITY) : request);
  const waits = [...new Set([requiredWait, ...request.pool.map(wait)])].filter((blocks) => blocks >= requiredWait);
  waits.sort((a, b) => a - b);
  let low = 0;
  for (let high = waits.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (attempt(wallet, path, openIn(must(waits[middle])))) high = middle;
    else low = middle + 1;
  }
  throw pathNotOpen(path, must(waits[low]), tip);
}

/** A sweep must not leave coins behind because a cheaper path happens to be open for the others. */
function leavesCoins(wallet: Wallet, request: SpendRequest, plan: Plan): boolean {
  const worthwhile = worthSpending(request.pool, costsFor(wallet, plan.path, request));
  return takesAll(request) && plan.coins.length < request.required.length + worthwhile.length;
}

/** Plans a payment on the path given, or else on the cheapest one that is open now. */
export function planSpend(wallet: Wallet, request: SpendRequest, tip: Tip, pathIndex?: number): Plan {
  if (pathIndex !== undefined) return planWhenOpen(wallet, pathAt(wallet, pathIndex), request, tip);

  const plans: Plan[] = [];
  const refusals: unknown[] = [];
  for (const path of candidatePaths(wallet)) {
    try {
      plans.push(planWhenOpen(wallet, path, request, tip));
    } catch (error) {
      if (!hasCode(error, 'insufficient-funds', 'path-not-open', 'too-large', 'dust-output')) throw error;
      // The path with no lock has the refusal that the user can act on today.
      refusals.splice(hasLock(path) ? refusals.length : 0, 0, error);
    }
  }
  const whole = plans.length > 1 ? plans.filter((plan) => !leavesCoins(wallet, request, plan)) : plans;
  const best = whole[0] ?? plans.sort((a, b) => totalSats(b.coins) - totalSats(a.coins))[0];
  if (!best) throw refusals[0];
  return best;
}
