import type { KeyGroup } from './policy';

/** The search is exponential in the worst case. A policy that people wrote takes a few dozen steps. */
const MAX_STEPS = 5000;

export interface FewestSigners {
  count: number;
  /** Such a set. Null if the search gave up, and then `count` is as far as it proved: never too high. */
  keyIndexes: number[] | null;
}

/** What each group still needs once `signer` has signed. */
function after(groups: readonly KeyGroup[], signer: number): KeyGroup[] {
  return groups
    .map(({ threshold, keyIndexes }) => ({
      threshold: threshold - Number(keyIndexes.includes(signer)),
      keyIndexes: keyIndexes.filter((keyIndex) => keyIndex !== signer),
    }))
    .filter(({ threshold }) => threshold > 0);
}

/** Groups with nobody in common need different people, so their thresholds add up. */
function lowerBound(groups: readonly KeyGroup[]): number {
  const seen = new Set<number>();
  let sum = 0;
  for (const { threshold, keyIndexes } of [...groups].sort((a, b) => b.threshold - a.threshold)) {
    if (keyIndexes.some((keyIndex) => seen.has(keyIndex))) continue;
    for (const keyIndex of keyIndexes) seen.add(keyIndex);
    sum += threshold;
  }
  return sum;
}

/** The fewest cosigners, beside those who have `signed`, that meet every group. One may count in several groups. */
export function fewestSigners(all: readonly KeyGroup[], signed: readonly number[] = []): FewestSigners {
  let steps = 0;

  function search(groups: readonly KeyGroup[], most: number): number[] | null {
    const [first] = groups;
    if (!first) return [];
    if (++steps > MAX_STEPS || lowerBound(groups) > most) return null;
    if (groups.some(({ threshold, keyIndexes }) => threshold > keyIndexes.length)) return null;
    const placesOf = (keyIndex: number): KeyGroup[] => groups.filter((group) => group.keyIndexes.includes(keyIndex));
    const busiest = first.keyIndexes.reduce((a, b) => (placesOf(b).length > placesOf(a).length ? b : a));
    const rest = search(after(groups, busiest), most - 1);
    if (rest) return [busiest, ...rest];
    // Whoever stands in no group but those of `busiest` would do no better.
    const places = placesOf(busiest);
    const mayHelp = (keyIndex: number): boolean => placesOf(keyIndex).some((group) => !places.includes(group));
    return search(
      groups.map((group) => ({ ...group, keyIndexes: group.keyIndexes.filter(mayHelp) })),
      most,
    );
  }

  const open = signed.reduce(after, all);
  const members = open.flatMap(({ keyIndexes }) => keyIndexes);
  if (new Set(members).size === members.length) {
    const keyIndexes = open.flatMap((group) => group.keyIndexes.slice(0, group.threshold));
    return { count: keyIndexes.length, keyIndexes };
  }
  for (let count = lowerBound(open); ; count++) {
    const keyIndexes = search(open, count);
    if (keyIndexes || steps > MAX_STEPS) return { count, keyIndexes };
  }
}
