import { totalSats } from '../../../shared/amounts';
import { must } from '../../../shared/errors';
import { matchFinder } from './changeless';
import type { SpendCoin } from './coin';
import type { Costs } from './costs';
import { type Group, groupByAddress } from './groups';

/** A changeless match may take this many more inputs than the payment needs; past that it is a consolidation. */
const EXTRA_INPUTS = 2;
/** A fee may be 4% over its rate. The rest is left for signatures that turn out shorter than the worst case. */
const OVERPAY_PER_MILLE = 25;
/** Where it costs nothing, change is kept at least this large, so that the wallet does not crumble into scraps. */
const USEFUL_CHANGE_SATS = 50_000;

export interface Goal {
  paidSats: number;
  /** Whether the fee comes out of `paidSats`. */
  recipientsPay: boolean;
  /** For a transaction with no other output that holds money. */
  needsChange: boolean;
  /** Spent whatever else is. */
  required: readonly SpendCoin[];
}

export interface Selection {
  coins: SpendCoin[];
  withChange: boolean;
}

interface Problem extends Goal {
  costs: Costs;
  /** Largest value first. */
  groups: Group[];
  /** The same, by their value for each input. */
  order: Group[];
}

/** What is left once the recipients and the fee are paid: change, or else a gift to the miner. */
export function leftoverSats(goal: Goal, costs: Costs, { coins, withChange }: Selection): number {
  return totalSats(coins) - goal.paidSats - (goal.recipientsPay ? 0 : costs.feeSats(coins, withChange));
}

function select(problem: Problem, groups: readonly Group[], withChange: boolean): Selection {
  return { coins: [...problem.required, ...groups.flatMap((group) => group.coins)], withChange };
}

/** Positive while the selection falls short. */
function missingSats(problem: Problem, selection: Selection): number {
  return (selection.withChange ? problem.costs.minChangeSats : 0) - leftoverSats(problem, problem.costs, selection);
}

function paidFeeSats(problem: Problem, selection: Selection): number {
  const feeSats = problem.costs.feeSats(selection.coins, selection.withChange);
  if (selection.withChange) return feeSats;
  const leftover = leftoverSats(problem, problem.costs, selection);
  return problem.recipientsPay ? Math.max(feeSats, leftover) : feeSats + leftover;
}

/** The fee, plus the later cost of the coin that it makes, less the later cost of the coins that it uses up. */
function wasteSats(problem: Problem, selection: Selection): number {
  const coinsMade = Number(selection.withChange) - selection.coins.length;
  return paidFeeSats(problem, selection) + coinsMade * problem.costs.laterInputSats;
}

/** The cheapest group that covers the rest; among those, the smallest that leaves useful change. */
function closingGroup(groups: readonly Group[], from: number, restSats: number): Group | undefined {
  let best: Group | undefined;
  const useful = (group: Group): number => Number(group.valueSats - restSats >= USEFUL_CHANGE_SATS);
  for (let at = from; at < groups.length; at++) {
    const group = groups[at];
    if (!group || group.valueSats < restSats) continue;
    const order = best
      ? group.feeSats - best.feeSats || useful(best) - useful(group) || group.valueSats - best.valueSats
      : -1;
    if (order < 0) best = group;
  }
  return best;
}

/** The cheapest way found to cover the goal with no regard to what is left over. */
function cover(problem: Problem, withChange: boolean): Selection | undefined {
  const bare = select(problem, [], withChange);
  const neededSats = missingSats(problem, bare);
  if (neededSats <= 0 && bare.coins.length > 0) return bare;

  const { order } = problem;
  let taken = 0;
  for (let sum = 0; taken < order.length && sum < neededSats; taken++) sum += must(order[taken]).valueSats;
  const first = (count: number): Selection => select(problem, order.slice(0, count), withChange);
  // Group values are rounded, so the exact fee has the last word on how many it takes.
  while (taken > 1 && missingSats(problem, first(taken - 1)) <= 0) taken--;
  while (taken === 0 || missingSats(problem, first(taken)) > 0) if (++taken > order.length) return undefined;

  const closeAfter = (count: number): Selection[] => {
    const closing = closingGroup(order, count, missingSats(problem, first(count)));
    return closing ? [select(problem, [...order.slice(0, count), closing], withChange)] : [];
  };
  return [...closeAfter(0), ...(taken > 1 ? closeAfter(taken - 1) : []), first(taken)]
    .filter((selection) => missingSats(problem, selection) <= 0)
    .reduce((best, next) => (paidFeeSats(problem, next) < paidFeeSats(problem, best) ? next : best));
}

/**
 * The cheapest selection whose change would be dust. One that takes more coins than change would is our own idea, so
 * it must keep to the rate asked for. Any other is the plain payment, whose dust goes to the fee.
 */
function changeless(problem: Problem, cheapest: Selection, inputsForChange: number): Selection | undefined {
  const { costs, groups, required } = problem;
  const mostSurplusSats = (inputCount: number, feeSats: number): number =>
    inputCount <= inputsForChange ? Number.POSITIVE_INFINITY : Math.floor((feeSats * OVERPAY_PER_MILLE) / 1000);
  const isMatch = (selection: Selection): boolean => {
    if (missingSats(problem, selection) > 0 || missingSats(problem, { ...selection, withChange: true }) <= 0)
      return false;
    const feeSats = costs.feeSats(selection.coins, false);
    return paidFeeSats(problem, selection) - feeSats <= mostSurplusSats(selection.coins.length, feeSats);
  };
  let best = isMatch(cheapest) ? cheapest : undefined;
  let bestFeeSats = best ? paidFeeSats(problem, best) : Number.POSITIVE_INFINITY;
  const mostInputs = Math.min(cheapest.coins.length + EXTRA_INPUTS, costs.maxInputs(false));
  if (cheapest.coins.length > mostInputs || cheapest.coins.length === required.length) return best;

  const find = matchFinder(new Float64Array(groups.map((group) => group.valueSats)));
  // What this many groups must bring. Their values allow for a rounded share of the fee already.
  const targetSats = (picks: number, withChange: boolean): number =>
    problem.paidSats -
    totalSats(required) +
    (problem.recipientsPay ? 0 : costs.feeSats(required, withChange, picks) - picks * costs.inputFeeSats);
  let reach = 0;
  for (let picks = 1; picks <= Math.min(groups.length, mostInputs - required.length); picks++) {
    reach += must(groups[picks - 1]).valueSats;
    const low = targetSats(picks, false);
    if (reach < low) continue;
    const leastFeeSats = costs.feeSats(required, false, picks);
    if (leastFeeSats >= bestFeeSats) break;
    let high = Math.min(targetSats(picks, true) + costs.minChangeSats, low + bestFeeSats - leastFeeSats) - 1;
    high = Math.min(high, low + mostSurplusSats(required.length + picks, leastFeeSats));
    find(picks, low, high, (indexes) => {
      const selection = select(
        problem,
        indexes.map((index) => must(groups[index])),
        false,
      );
      if (selection.coins.length > mostInputs || !isMatch(selection)) return high;
      const feeSats = paidFeeSats(problem, selection);
      if (feeSats < bestFeeSats) [best, bestFeeSats] = [selection, feeSats];
      high = Math.min(high, low + bestFeeSats - leastFeeSats - 1);
      return high;
    });
  }
  return best;
}

/** A changeless match unless change wastes less, else the fewest coins. Undefined when the coins are not enough. */
export function selectCoins(goal: Goal, pool: readonly SpendCoin[], costs: Costs): Selection | undefined {
  const groups = groupByAddress(pool, costs, goal.recipientsPay);
  const perInput = (group: Group): number => group.valueSats / group.coins.length;
  const order = groups.length === pool.length ? groups : groups.toSorted((a, b) => perInput(b) - perInput(a));
  const problem = { ...goal, costs, groups, order };
  const withChange = cover(problem, true);
  if (goal.needsChange) return withChange;
  const cheapest = cover(problem, false);
  const match = cheapest && changeless(problem, cheapest, withChange?.coins.length ?? Number.POSITIVE_INFINITY);
  if (!match || !withChange) return match ?? withChange ?? cheapest;
  const changeFits = withChange.coins.length <= costs.maxInputs(true);
  return changeFits && wasteSats(problem, withChange) < wasteSats(problem, match) ? withChange : match;
}
