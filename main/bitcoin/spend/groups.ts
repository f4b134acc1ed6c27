import { totalSats } from '../../../shared/amounts';
import type { SpendCoin } from './coin';
import type { Costs } from './costs';

/** Bitcoin Core's limit, so that an address paid thousands of times does not make every payment huge. */
const MAX_GROUP = 100;

/** Coins of one address. Spending some and not the others would tie two transactions to it in public. */
export interface Group {
  coins: SpendCoin[];
  /** What they bring towards the goal. */
  valueSats: number;
  feeSats: number;
}

/** Leaves out coins that cost more than they bring, which is also what defeats dust sent to track an address. */
export function worthSpending(coins: readonly SpendCoin[], costs: Costs): SpendCoin[] {
  return coins.filter((coin) => coin.sats > costs.addedFeeSats([coin]));
}

/** Largest value first. Where the recipients pay the fee, a coin brings all that it holds. */
export function groupByAddress(coins: readonly SpendCoin[], costs: Costs, recipientsPay: boolean): Group[] {
  const open = new Map<number, SpendCoin[]>();
  const batches: SpendCoin[][] = [];
  for (const coin of coins) {
    const key = coin.place.branch === 'receive' ? coin.place.index : -1 - coin.place.index;
    const batch = open.get(key);
    if (batch && batch.length < MAX_GROUP) {
      batch.push(coin);
    } else {
      const fresh = [coin];
      open.set(key, fresh);
      batches.push(fresh);
    }
  }
  return batches
    .map((batch) => {
      const feeSats = costs.addedFeeSats(batch);
      return { coins: batch, feeSats, valueSats: totalSats(batch) - (recipientsPay ? 0 : feeSats) };
    })
    .sort((a, b) => b.valueSats - a.valueSats);
}
