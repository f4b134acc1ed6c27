import { totalSats } from '../../../shared/amounts';
import type { Branch } from '../../../shared/policy';
import { firstAtMost } from './changeless';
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

/** A stable sort. Numbers alone are sorted natively, in a fraction of the time that a comparing function takes. */
function largestFirst(groups: readonly Group[]): Group[] {
  const values = new Float64Array(groups.length);
  groups.forEach(({ valueSats }, at) => {
    values[at] = valueSats;
  });
  values.sort().reverse();
  const equalsPlaced = new Int32Array(groups.length);
  const sorted = groups.slice();
  for (const group of groups) {
    const first = firstAtMost(values, 0, group.valueSats);
    const placed = equalsPlaced[first] ?? 0;
    sorted[first + placed] = group;
    equalsPlaced[first] = placed + 1;
  }
  return sorted;
}

/** Largest value first. Where the recipients pay the fee, a coin brings all that it holds. */
export function groupByAddress(coins: readonly SpendCoin[], costs: Costs, recipientsPay: boolean): Group[] {
  const open: Record<Branch, (Group | undefined)[]> = { receive: [], change: [] };
  const groups: Group[] = [];
  for (const coin of coins) {
    const ofBranch = coin.place.branch === 'receive' ? open.receive : open.change;
    const group = ofBranch[coin.place.index];
    if (group && group.coins.length < MAX_GROUP) {
      group.coins.push(coin);
    } else {
      const fresh = { coins: [coin], feeSats: 0, valueSats: 0 };
      ofBranch[coin.place.index] = fresh;
      groups.push(fresh);
    }
  }
  for (const group of groups) {
    group.feeSats = costs.addedFeeSats(group.coins);
    group.valueSats = totalSats(group.coins) - (recipientsPay ? 0 : group.feeSats);
  }
  return largestFirst(groups);
}
