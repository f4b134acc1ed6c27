/**
 * The ways through thresh(). Its single keys stay together as one quorum, and only the other parts are enumerated,
 * so an 8-of-15 has one way and not 6,435.
 */
import { must } from '../../../../shared/errors';
import { anyOneKeyOf, checkWayCount, combineCosts, inTurn, type Source, sum, type Way } from './satisfaction';

export interface Part {
  ways: Way[];
  dissatisfaction: Way;
}

interface KeyPart {
  at: number;
  key: number;
  way: Way;
}

/** The way taken through each chosen part, by the part's position. */
type Choice = [at: number, way: Way][];

/** Every choice of `count` of the parts at `positions`, each by one of its ways. */
function choicesOf(parts: Part[], positions: number[], count: number): Choice[] {
  const choices: Choice[] = [];
  function extend(chosen: Choice, from: number): void {
    const wanted = count - chosen.length;
    if (wanted === 0) {
      checkWayCount(choices.push(chosen));
      return;
    }
    for (let next = from; next <= positions.length - wanted; next++) {
      const at = must(positions[next]);
      for (const way of must(parts[at]).ways) extend([...chosen, [at, way]], next + 1);
    }
  }
  extend([], 0);
  return choices;
}

function wayFor(parts: Part[], choice: Choice, keyParts: KeyPart[], signatures: number): Way {
  const steps = parts.map((part) => part.dissatisfaction);
  for (const [at, way] of choice) steps[at] = way;
  const unsigned = inTurn(steps);
  if (signatures === 0) return unsigned;

  const extras = keyParts.map(({ at, way }) =>
    combineCosts([way.cost, must(steps[at]).cost], ([signed = 0, skipped = 0]) => signed - skipped),
  );
  const dearest = combineCosts(extras, (values) => sum(values.sort((a, b) => b - a).slice(0, signatures)));
  return {
    quorums: [{ threshold: signatures, keys: keyParts.map(({ key }) => key) }, ...unsigned.quorums],
    locks: unsigned.locks,
    cost: combineCosts([unsigned.cost, dearest], sum),
    stack(source: Source) {
      const signers = keyParts.filter(({ key }) => source.signature(key)).slice(0, signatures);
      if (signers.length < signatures) return null;
      const signed = [...steps];
      for (const { at, way } of signers) signed[at] = way;
      return inTurn(signed).stack(source);
    },
  };
}

export function thresholdWays(threshold: number, parts: Part[]): Way[] {
  const keyParts: KeyPart[] = [];
  const others: number[] = [];
  for (const [at, { ways }] of parts.entries()) {
    const [way] = ways;
    if (!way) continue;
    const keys = ways.length === 1 ? anyOneKeyOf(way) : null;
    if (keys?.length === 1) keyParts.push({ at, key: must(keys[0]), way });
    else others.push(at);
  }

  const ways: Way[] = [];
  for (let count = Math.max(0, threshold - keyParts.length); count <= Math.min(threshold, others.length); count++) {
    const choices = choicesOf(parts, others, count);
    checkWayCount(ways.length + choices.length);
    ways.push(...choices.map((choice) => wayFor(parts, choice, keyParts, threshold - count)));
  }
  return ways;
}
