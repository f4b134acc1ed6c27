import fc from 'fast-check';
import { expect, it } from 'vitest';
import { groupByAddress } from '../../../main/bitcoin/spend/groups';
import { coin } from './samples';

const costs = { addedFeeSats: (coins) => 3 * coins.length };
const place = fc.record({
  branch: fc.constantFrom('receive', 'change'),
  index: fc.constantFrom(0, 1, 2, 9, 2 ** 31 - 1),
});
const coins = fc.array(fc.tuple(fc.constantFrom(1, 3, 4, 5, 2e15), place), { maxLength: 14 });

it('groups coins by address, largest first, and equal groups in the order that they came', () => {
  const property = fc.property(coins, (listed) => {
    const all = listed.map(([sats, at]) => coin(sats, { place: at }));
    const nameOf = (each) => `${each.place.branch} ${each.place.index}`;
    const expected = [...new Set(all.map(nameOf))]
      .map((name) => all.filter((each) => nameOf(each) === name))
      .map((group) => ({
        coins: group,
        feeSats: 3 * group.length,
        valueSats: group.reduce((sum, { sats }) => sum + sats, 0) - 3 * group.length,
      }))
      .sort((a, b) => b.valueSats - a.valueSats);
    expect(groupByAddress(all, costs, false)).toEqual(expected);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});
