import type { ResultOf } from '../../../shared/api';
import type { Opening } from '../../../shared/api/coins';
import { SECONDS_PER_BLOCK } from '../../../shared/policy-words';
import type { Tip } from '../../bitcoin/spend/coin';
import { blocksUntilOpen, recoveryOf } from '../../bitcoin/spend/paths';
import type { Funds } from '../payments/build/funds';

/** The median time of the last eleven blocks is about this far behind the tip's own. */
const MEDIAN_LAG_SECONDS = 3600;

/** Counted from the last block that was synced, so that the date stays put while the wallet is not. */
export function dateIn(blocks: number, tip: Tip): number {
  return Math.min((tip.medianTime + MEDIAN_LAG_SECONDS) * 1000, Date.now()) + blocks * SECONDS_PER_BLOCK * 1000;
}

/** Soonest first. */
export function openingsOf({ wallet, chain, tip }: Pick<Funds, 'wallet' | 'chain' | 'tip'>): Opening[] {
  const openings = new Map<string, Opening>();
  for (const path of wallet.paths) {
    for (const coin of chain.coins.values()) {
      const inBlocks = blocksUntilOpen(path, coin, tip);
      const key = `${path.index} ${inBlocks}`;
      const { count = 0, sats = 0 } = openings.get(key) ?? {};
      const opensAt = dateIn(inBlocks, tip);
      openings.set(key, { pathIndex: path.index, inBlocks, opensAt, count: count + 1, sats: sats + coin.sats });
    }
  }
  return [...openings.values()].sort((a, b) => a.inBlocks - b.inBlocks || a.pathIndex - b.pathIndex);
}

export function dueIn({ wallet, chain, tip }: Pick<Funds, 'wallet' | 'chain' | 'tip'>): ResultOf<'coin.due'> {
  const due = { count: 0, sats: 0, soonestInBlocks: null as number | null };
  for (const coin of chain.coins.values()) {
    const recovery = recoveryOf(wallet, coin, tip);
    if (!recovery?.due) continue;
    due.count++;
    due.sats += coin.sats;
    due.soonestInBlocks = Math.min(due.soonestInBlocks ?? recovery.inBlocks, recovery.inBlocks);
  }
  return due;
}
