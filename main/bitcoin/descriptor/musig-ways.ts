/** A path is told to people as groups of cosigners, and "2 of A, B and musig(C, D)" is no such group. */
import { checkWayCount, type Quorum, type Way } from './miniscript/satisfaction';

/** Each choice among a quorum's aggregates. An aggregate that is chosen becomes a quorum by itself. */
function choicesIn({ threshold, keys }: Quorum, isAggregate: (key: number) => boolean): Quorum[][] {
  const single = keys.filter((key) => !isAggregate(key));
  const aggregates = keys.filter(isAggregate);
  const choices: Quorum[][] = [];
  const choose = (chosen: Quorum[], from: number): void => {
    const left = threshold - chosen.length;
    if (left > single.length + aggregates.length - from) return;
    if (left <= single.length)
      checkWayCount(choices.push(left > 0 ? [...chosen, { threshold: left, keys: single }] : chosen));
    if (left === 0) return;
    for (const [at, key] of aggregates.entries())
      if (at >= from) choose([...chosen, { threshold: 1, keys: [key] }], at + 1);
  };
  choose([], 0);
  return choices;
}

/** The same way, once for each choice of aggregates. */
export function waysByAggregate(way: Way, isAggregate: (key: number) => boolean): Way[] {
  if (!way.quorums.some(({ keys }) => keys.some(isAggregate))) return [way];
  let choices: Quorum[][] = [[]];
  for (const quorum of way.quorums) {
    const next = choicesIn(quorum, isAggregate);
    checkWayCount(choices.length * next.length);
    choices = choices.flatMap((earlier) => next.map((choice) => [...earlier, ...choice]));
  }
  return choices.map((quorums) => {
    const chosen = new Set(quorums.flatMap(({ keys }) => keys));
    const stack: Way['stack'] = (source) =>
      way.stack({ ...source, signature: (key) => (chosen.has(key) ? source.signature(key) : undefined) });
    return { ...way, quorums, stack };
  });
}
