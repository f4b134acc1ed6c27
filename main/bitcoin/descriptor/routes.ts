/** A wallet's spending paths: each way through each script, and taproot's key path. */

import { must } from '../../../shared/errors';
import type { KeyGroup, SpendPath } from '../../../shared/policy';
import { SECONDS_PER_BLOCK } from '../../../shared/policy-words';
import { compactSizeLength } from '../transaction/bytes';
import type { Accounts } from './accounts';
import { checkWayCount, isLocked, type Quorum, type Way } from './miniscript/satisfaction';
import { signatureWay } from './miniscript/satisfy';
import { isMusig } from './musig-expression';
import { waysByAggregate } from './musig-ways';
import { duplicateKey } from './refusals';
import type { Shape } from './shape';

export interface Route {
  path: SpendPath;
  way: Way;
  /** Into the shape's scripts; null for taproot's key path. */
  scriptIndex: number | null;
  inputWeight: number;
}

const OUTPOINT_AND_SEQUENCE_BYTES = 40;
const NESTED_SCRIPT_SIG_BYTES = 35;

const withLength = (bytes: number): number => compactSizeLength(bytes) + bytes;
const pushBytes = (bytes: number): number => bytes + (bytes < 76 ? 1 : bytes < 256 ? 2 : 3);

function inputWeightOf({ scriptType, scripts }: Shape, { cost }: Way, scriptIndex: number | null): number {
  const outsideWitness = (scriptSigBytes: number): number =>
    4 * (OUTPOINT_AND_SEQUENCE_BYTES + withLength(scriptSigBytes));
  const witness = (...lastItems: number[]): number =>
    lastItems.reduce(
      (bytes, item) => bytes + withLength(item),
      compactSizeLength(cost.items + lastItems.length) + cost.bytes,
    );
  if (scriptIndex === null) return outsideWitness(0) + witness();
  const { compiled, depth } = must(scripts[scriptIndex]);
  const scriptBytes = compiled.blank.length;
  switch (scriptType) {
    case 'p2sh':
      return outsideWitness(cost.bytes + pushBytes(scriptBytes));
    case 'p2sh-p2wsh':
      return outsideWitness(NESTED_SCRIPT_SIG_BYTES) + witness(scriptBytes);
    case 'p2wsh':
      return outsideWitness(0) + witness(scriptBytes);
    case 'p2tr':
      return outsideWitness(0) + witness(scriptBytes, 33 + 32 * depth);
  }
}

function groupOf({ threshold, keys }: Quorum, accounts: Accounts, plain: boolean): KeyGroup {
  const slots = keys.flatMap((key) => must(accounts.keyIndexes[key]));
  // An aggregate stands alone in its quorum, and needs all of its participants.
  if (slots.length > keys.length) return { threshold: slots.length, keyIndexes: slots };
  const keyIndexes = [...new Set(slots)];
  // On two branches it still counts twice, so the quorum is smaller than it looks.
  if (keyIndexes.length < slots.length && (threshold > 1 || plain)) {
    const second = slots.findIndex((slot, at) => slots.indexOf(slot) < at);
    const first = slots.indexOf(must(slots[second]));
    throw duplicateKey(`One key fills slots ${first + 1} and ${second + 1} of a quorum.`);
  }
  return { threshold, keyIndexes };
}

/** Those who must all sign become one group. */
function groupsOf(way: Way, accounts: Accounts, plain: boolean): KeyGroup[] {
  const groups = way.quorums.map((quorum) => groupOf(quorum, accounts, plain));
  const choices = groups.filter((group) => group.threshold < group.keyIndexes.length);
  const required = new Set(groups.flatMap((group) => (choices.includes(group) ? [] : group.keyIndexes)));
  return required.size === 0 ? choices : [{ threshold: required.size, keyIndexes: [...required] }, ...choices];
}

/** Unlocked first, then delays, then dates; the cheaper first among equals. */
function rankOf({ way, inputWeight }: Omit<Route, 'path'>): number[] {
  const { olderBlocks, olderSeconds, afterHeight, afterTime } = way.locks;
  const delaySeconds = olderSeconds ?? (olderBlocks ?? 0) * SECONDS_PER_BLOCK;
  return [Number(isLocked(way)), afterTime ?? 0, afterHeight ?? 0, delaySeconds, inputWeight];
}

export function routesOf(shape: Shape, accounts: Accounts): Route[] {
  const hasKeyPath = shape.scriptType === 'p2tr' && !must(accounts.keys[0]).unspendable;
  const isAggregate = (key: number): boolean => isMusig(must(shape.keys[key]));
  const inScripts: Pick<Route, 'way' | 'scriptIndex'>[] = [];
  for (const [scriptIndex, { ways }] of shape.scripts.entries()) {
    for (const whole of ways)
      checkWayCount(inScripts.push(...waysByAggregate(whole, isAggregate).map((way) => ({ way, scriptIndex }))));
  }
  const ways = [...(hasKeyPath ? [{ way: signatureWay(0, true), scriptIndex: null }] : []), ...inScripts];
  return ways
    .map((route) => ({ ...route, inputWeight: inputWeightOf(shape, route.way, route.scriptIndex) }))
    .sort((a, b) => {
      const other = rankOf(b);
      return rankOf(a).reduce((order, rank, at) => order || rank - must(other[at]), 0);
    })
    .map((route, index) => {
      const { way, scriptIndex } = route;
      const plain = scriptIndex !== null && 'sorted' in must(shape.scripts[scriptIndex]).fragment;
      const groups = groupsOf(way, accounts, plain);
      const path: SpendPath = { index, groups, ...way.locks, keyPath: scriptIndex === null };
      if (way.quorums.some(({ keys }) => keys.some(isAggregate))) path.musig2 = true;
      return { ...route, path };
    });
}
