/** Lists the ways through a well-typed script, by BIP-379's canonical satisfactions. */

import { must } from '../../../../shared/errors';
import { compareBytes, EMPTY } from '../../transaction/bytes';
import { type Fragment, OLDER_IS_TIME, OLDER_VALUE_MASK, type Pair } from './fragment';
import {
  anyOneKeyOf,
  checkWayCount,
  combineCosts,
  constant,
  inTurn,
  type Locks,
  NO_COST,
  NO_LOCKS,
  type Way,
} from './satisfaction';
import { thresholdWays } from './threshold';

interface Outcomes {
  ways: Way[];
  /** The stack that makes the fragment false, where there is one. */
  dissatisfaction: Way | null;
}

/** With the sighash byte, and for ECDSA a high R, since not every signer grinds for a low one. */
const SIGNATURE_BYTES = { ecdsa: 72, schnorr: 65 };

const NOTHING = constant();
const FALSE = constant(EMPTY);
const TRUE = constant(Uint8Array.of(1));
const FIRST_TIME_LOCKTIME = 500_000_000;
const OLDER_UNIT_SECONDS = 512;
/** Two keys whose stacks differ by no more than this are offered as one path, priced at the dearer. */
const MERGE_SLACK_BYTES = 2;

function locksOf(kind: 'older' | 'after', value: number): Locks {
  if (kind === 'after') return { ...NO_LOCKS, [value < FIRST_TIME_LOCKTIME ? 'afterHeight' : 'afterTime']: value };
  if (value & OLDER_IS_TIME) return { ...NO_LOCKS, olderSeconds: (value & OLDER_VALUE_MASK) * OLDER_UNIT_SECONDS };
  return { ...NO_LOCKS, olderBlocks: value };
}

export function signatureWay(key: number, taproot: boolean): Way {
  return {
    quorums: [{ threshold: 1, keys: [key] }],
    locks: NO_LOCKS,
    cost: { ...NO_COST, bytes: 1 + SIGNATURE_BYTES[taproot ? 'schnorr' : 'ecdsa'], items: 1 },
    stack(source) {
      const signature = source.signature(key);
      return signature ? [signature] : null;
    },
  };
}

function keyHashOutcomes(key: number, taproot: boolean): Outcomes {
  const reveal: Way = { ...constant(new Uint8Array(taproot ? 32 : 33)), stack: (source) => [source.scriptKey(key)] };
  return { ways: [inTurn([reveal, signatureWay(key, taproot)])], dissatisfaction: inTurn([reveal, FALSE]) };
}

function multiOutcomes(threshold: number, keys: number[], sorted: boolean, taproot: boolean): Outcomes {
  // CHECKMULTISIG takes one item too many; CHECKSIGADD takes one for every key, signed or not.
  const items = taproot ? keys.length : threshold + 1;
  const empty = constant(...new Array<Uint8Array>(items).fill(EMPTY));
  const cost = { ...empty.cost, multisigKeys: taproot ? 0 : keys.length };
  const way: Way = {
    quorums: [{ threshold, keys }],
    locks: NO_LOCKS,
    cost: { ...cost, bytes: items + threshold * SIGNATURE_BYTES[taproot ? 'schnorr' : 'ecdsa'] },
    stack(source) {
      const order = sorted ? [...keys].sort((a, b) => compareBytes(source.scriptKey(a), source.scriptKey(b))) : keys;
      let wanted = threshold;
      const signatures = order.map((key) => {
        const signature = wanted > 0 ? source.signature(key) : undefined;
        if (signature) wanted--;
        return signature ?? EMPTY;
      });
      if (wanted > 0) return null;
      return taproot ? signatures.reverse() : [EMPTY, ...signatures.filter((signature) => signature !== EMPTY)];
    },
  };
  return { ways: [way], dissatisfaction: { ...empty, cost } };
}

/** Each of `first` followed by each of `second`. */
function both(first: Way[], second: Way[]): Way[] {
  checkWayCount(first.length * second.length);
  return first.flatMap((x) => second.map((y) => inTurn([x, y])));
}

function either(first: Way[], second: Way[]): Way[] {
  checkWayCount(first.length + second.length);
  const ways = [...first, ...second];
  if (first.length !== 1 || second.length !== 1) return ways;
  const [x, y] = [must(first[0]), must(second[0])];
  const [xKeys, yKeys] = [anyOneKeyOf(x), anyOneKeyOf(y)];
  if (!xKeys || !yKeys || Math.abs(x.cost.bytes - y.cost.bytes) > MERGE_SLACK_BYTES) return ways;
  return [
    {
      quorums: [{ threshold: 1, keys: [...xKeys, ...yKeys] }],
      locks: NO_LOCKS,
      cost: combineCosts([x.cost, y.cost], (values) => Math.max(...values)),
      stack: (source) => x.stack(source) ?? y.stack(source),
    },
  ];
}

const failing = ({ dissatisfaction }: Outcomes): Way[] => (dissatisfaction ? [dissatisfaction] : []);

function pairOutcomes(kind: Pair, x: Outcomes, y: Outcomes): Outcomes {
  const dissatisfaction = both(failing(x), failing(y))[0] ?? null;
  switch (kind) {
    case 'and_v':
    case 'and_b':
      return { ways: both(x.ways, y.ways), dissatisfaction };
    case 'or_b':
      return { ways: either(both(x.ways, failing(y)), both(failing(x), y.ways)), dissatisfaction };
    case 'or_c':
    case 'or_d':
      return { ways: either(x.ways, both(failing(x), y.ways)), dissatisfaction };
    case 'or_i': {
      const failures = [...both([TRUE], failing(x)), ...both([FALSE], failing(y))];
      return {
        ways: either(both([TRUE], x.ways), both([FALSE], y.ways)),
        dissatisfaction: failures.sort((a, b) => a.cost.bytes - b.cost.bytes)[0] ?? null,
      };
    }
  }
}

function outcomesOf(fragment: Fragment, taproot: boolean): Outcomes {
  const of = (part: Fragment): Outcomes => outcomesOf(part, taproot);
  switch (fragment.kind) {
    case '0':
      return { ways: [], dissatisfaction: NOTHING };
    case '1':
      return { ways: [NOTHING], dissatisfaction: null };
    case 'older':
    case 'after':
      return { ways: [{ ...NOTHING, locks: locksOf(fragment.kind, fragment.value) }], dissatisfaction: null };
    case 'pk_k':
      return { ways: [signatureWay(fragment.key, taproot)], dissatisfaction: FALSE };
    case 'pk_h':
      return keyHashOutcomes(fragment.key, taproot);
    case 'multi':
    case 'multi_a':
      return multiOutcomes(fragment.threshold, fragment.keys, fragment.sorted, taproot);
    case 'thresh': {
      const parts = fragment.parts.map(of).map((part) => ({ ...part, dissatisfaction: must(part.dissatisfaction) }));
      return {
        ways: thresholdWays(fragment.threshold, parts),
        dissatisfaction: inTurn(parts.map((part) => part.dissatisfaction)),
      };
    }
    case 'andor': {
      const [x, y, z] = [of(fragment.x), of(fragment.y), of(fragment.z)];
      return {
        ways: either(both(x.ways, y.ways), both(failing(x), z.ways)),
        dissatisfaction: both(failing(x), failing(z))[0] ?? null,
      };
    }
    case 'd':
      return { ways: both([TRUE], of(fragment.x).ways), dissatisfaction: FALSE };
    case 'j':
      return { ways: of(fragment.x).ways, dissatisfaction: FALSE };
    case 'v':
      return { ways: of(fragment.x).ways, dissatisfaction: null };
    default:
      return 'y' in fragment ? pairOutcomes(fragment.kind, of(fragment.x), of(fragment.y)) : of(fragment.x);
  }
}

export function waysOf(script: Fragment, taproot: boolean): Way[] {
  return outcomesOf(script, taproot).ways;
}
