/** Steps for each number of picks. A count and not a time, so that the same coins always give the same answer. */
const STEPS = 20_000;

/** Gives the highest sum that is still of interest, so that each match narrows the search. */
export type OnMatch = (indexes: readonly number[], sum: number) => number;

/** The first index from `from` on whose value is at most `limit`. */
export function firstAtMost(values: Float64Array, from: number, limit: number): number {
  let low = from;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((values[middle] ?? 0) > limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Branch and bound over `values`, largest first, for sets of a given size whose sum lies from `low` to `high`.
 * Fixing the size lets the caller try the cheapest transactions first, and lets each pick be found by bisection.
 */
export function matchFinder(
  values: Float64Array,
): (picks: number, low: number, high: number, onMatch: OnMatch) => void {
  const count = values.length;
  const before = new Float64Array(count + 1);
  values.forEach((value, index) => {
    before[index + 1] = (before[index] ?? 0) + value;
  });
  const run = (from: number, length: number): number => (before[from + length] ?? 0) - (before[from] ?? 0);

  return (picks, low, firstHigh, onMatch) => {
    const chosen: number[] = [];
    let high = firstHigh;
    let steps = STEPS;

    const visit = (from: number, left: number, sum: number): void => {
      if (left === 1) {
        const last = firstAtMost(values, from, low - sum - 1) - 1;
        const total = sum + (values[last] ?? 0);
        if (last >= from && total <= high) high = onMatch([...chosen, last], total);
        return;
      }
      let index = firstAtMost(values, from, high - sum - run(count - left + 1, left - 1));
      while (index + left <= count && sum + run(index, left) >= low && high >= low && steps-- > 0) {
        const value = values[index] ?? 0;
        chosen.push(index);
        visit(index + 1, left - 1, sum + value);
        chosen.pop();
        // An equal value would only lead to the same sums again.
        index = firstAtMost(values, index + 1, value - 1);
      }
    };
    if (picks >= 1 && picks <= count) visit(0, picks, 0);
  };
}
