/** A way through a script: who signs, what must have passed, and the stack that shows it. */
import { must } from '../../../../shared/errors';
import type { SpendPath } from '../../../../shared/policy';
import { unsafe, unsupported } from '../refusals';

export type Locks = Pick<SpendPath, 'olderBlocks' | 'olderSeconds' | 'afterHeight' | 'afterTime'>;

/** Any `threshold` of these key expressions. */
export interface Quorum {
  threshold: number;
  keys: number[];
}

/** One input's keys and signatures, by key expression. */
export interface Source {
  scriptKey(key: number): Uint8Array;
  signature(key: number): Uint8Array | undefined;
}

/** The most that a stack can take. */
export interface Cost {
  /** With each item's length byte. */
  bytes: number;
  items: number;
  /** Each key of a CHECKMULTISIG that runs counts as an opcode. */
  multisigKeys: number;
}

export interface Way {
  quorums: Quorum[];
  locks: Locks;
  cost: Cost;
  /** Bottom item first; null if signatures are missing. */
  stack(source: Source): Uint8Array[] | null;
}

/** Far above any policy that a person could choose from, and low enough that listing them is quick. */
const MAX_WAYS = 500;

export const NO_LOCKS: Locks = { olderBlocks: null, olderSeconds: null, afterHeight: null, afterTime: null };
export const NO_COST: Cost = { bytes: 0, items: 0, multisigKeys: 0 };

export function checkWayCount(count: number): void {
  if (count > MAX_WAYS) throw unsupported(`it has more than ${MAX_WAYS} different ways to spend`);
}

/** A stack that needs no key and no signature. */
export function constant(...items: Uint8Array[]): Way {
  const bytes = items.reduce((sum, item) => sum + 1 + item.length, 0);
  return { quorums: [], locks: NO_LOCKS, cost: { ...NO_COST, bytes, items: items.length }, stack: () => items };
}

export function combineCosts(costs: readonly Cost[], combine: (values: number[]) => number): Cost {
  return {
    bytes: combine(costs.map((cost) => cost.bytes)),
    items: combine(costs.map((cost) => cost.items)),
    multisigKeys: combine(costs.map((cost) => cost.multisigKeys)),
  };
}

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function isLocked({ locks }: Pick<Way, 'locks'>): boolean {
  return Object.values(locks).some((lock) => lock !== null);
}

const later = (a: number | null, b: number | null): number | null =>
  a === null || b === null ? (a ?? b) : Math.max(a, b);

function bothLocks(a: Locks, b: Locks): Locks {
  if (b === NO_LOCKS) return a;
  const locks = {
    olderBlocks: later(a.olderBlocks, b.olderBlocks),
    olderSeconds: later(a.olderSeconds, b.olderSeconds),
    afterHeight: later(a.afterHeight, b.afterHeight),
    afterTime: later(a.afterTime, b.afterTime),
  };
  const mixesOlder = locks.olderBlocks !== null && locks.olderSeconds !== null;
  if (mixesOlder || (locks.afterHeight !== null && locks.afterTime !== null)) {
    throw unsafe('one way to spend mixes a lock in blocks with a lock in time, and no transaction can meet both');
  }
  return locks;
}

/** Every one of `ways`, in the order that the script runs them, which is from the top of the stack. */
export function inTurn(ways: readonly Way[]): Way {
  return {
    quorums: ways.flatMap((way) => way.quorums),
    locks: ways.reduce((locks, way) => bothLocks(locks, way.locks), NO_LOCKS),
    cost: combineCosts(
      ways.map((way) => way.cost),
      sum,
    ),
    stack(source) {
      const stack: Uint8Array[] = [];
      for (let at = ways.length - 1; at >= 0; at--) {
        const part = must(ways[at]).stack(source);
        if (!part) return null;
        stack.push(...part);
      }
      return stack;
    },
  };
}

/** The keys of a way that takes any one of them and nothing else; null for any other way. */
export function anyOneKeyOf(way: Way): number[] | null {
  const [quorum, ...others] = way.quorums;
  return quorum?.threshold === 1 && others.length === 0 && !isLocked(way) ? quorum.keys : null;
}
