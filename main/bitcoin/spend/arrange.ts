import { must } from '../../../shared/errors';
import type { Place } from '../../../shared/policy';
import type { PlannedOutput } from '../psbt/build';
import { LOCKTIME_THRESHOLD, locksFor, meetsOlder } from '../transaction/locks';
import type { Wallet } from '../wallet';
import type { Random, SpendCoin, Tip } from './coin';
import type { Plan } from './plan';

/** Waits that an earlier version was made with on purpose, and that a faster one must keep. */
export interface KeptLocks {
  locktime: number | null;
  /** By outpoint. */
  sequences: ReadonlyMap<string, number>;
}

export interface Arrangement {
  inputs: (SpendCoin & { sequence: number })[];
  outputs: PlannedOutput[];
  locktime: number;
}

function shuffled<T>(items: readonly T[], random: Random): T[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = random(last + 1);
    [result[last], result[other]] = [must(result[other]), must(result[last])];
  }
  return result;
}

/**
 * The tip's height, so that no miner gains by mining the last block again with this fee in it. Like Bitcoin Core,
 * one payment in ten goes back up to 100 blocks, which gives cover to those that take days to sign.
 */
function locktimeFor(plan: Plan, tip: Tip, random: Random): number {
  const { minLocktime } = locksFor(plan.path);
  if (plan.path.afterTime !== null) return minLocktime;
  // A locktime from before its coins existed would give the pretence away.
  const newest = plan.coins.reduce((height, coin) => Math.max(height, coin.height ?? tip.height), 0);
  return Math.max(minLocktime, newest, tip.height - (random(10) === 0 ? random(100) : 0));
}

/** Puts a plan in random order, so that position does not show which output is change. */
export function arrange(
  wallet: Wallet,
  plan: Plan,
  change: Place | null,
  tip: Tip,
  random: Random,
  kept?: KeptLocks,
): Arrangement {
  const outputs: PlannedOutput[] = [...plan.payments];
  if (plan.dataScript) outputs.push({ script: plan.dataScript, sats: 0 });
  if (plan.changeSats > 0) {
    const place = must(change, 'a change address');
    outputs.push({ script: wallet.scriptAt(place), sats: plan.changeSats, place });
  }
  const { sequence, minLocktime } = locksFor(plan.path);
  const sequenceOf = ({ outpoint }: SpendCoin): number => {
    const longer = kept?.sequences.get(outpoint);
    return longer !== undefined && meetsOlder(2, longer, sequence) ? longer : sequence;
  };
  const later = kept?.locktime ?? 0;
  const comparable = minLocktime === 0 || later < LOCKTIME_THRESHOLD === minLocktime < LOCKTIME_THRESHOLD;
  return {
    inputs: shuffled(plan.coins, random).map((coin) => ({ ...coin, sequence: sequenceOf(coin) })),
    outputs: shuffled(outputs, random),
    locktime: comparable && later > minLocktime ? later : locktimeFor(plan, tip, random),
  };
}
