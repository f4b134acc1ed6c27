/** Miniscript (BIP-379), read into a tree with its shorthands spelled out. */
import { must } from '../../../../shared/errors';
import { argumentsOf, checkDepth, describe, type Expression, numberOf } from '../expression';
import { badDescriptor, checkKeyCount, checkThreshold, unsafe, unsupported } from '../refusals';

export type Wrapper = 'a' | 's' | 'c' | 'd' | 'v' | 'j' | 'n';
export type Pair = 'and_v' | 'and_b' | 'or_b' | 'or_c' | 'or_d' | 'or_i';

/** A `key` is an index into the descriptor's key expressions. */
export type Fragment =
  | { kind: '0' | '1' }
  | { kind: 'pk_k' | 'pk_h'; key: number }
  | { kind: 'older' | 'after'; value: number }
  | { kind: 'multi' | 'multi_a'; threshold: number; keys: number[]; sorted: boolean }
  | { kind: 'thresh'; threshold: number; parts: Fragment[] }
  | { kind: 'andor'; x: Fragment; y: Fragment; z: Fragment }
  | { kind: Pair; x: Fragment; y: Fragment }
  | { kind: Wrapper; x: Fragment };

export interface Context {
  taproot: boolean;
  readKey(expression: Expression): number;
}

export const OLDER_IS_TIME = 1 << 22;
export const OLDER_VALUE_MASK = 0xffff;

const MAX_MULTI_KEYS = 20;
const MAX_MULTI_A_KEYS = 999;
/** More than there is room for keys in a descriptor, and few enough to choose among by recursion. */
const MAX_THRESH_PARTS = 600;
const ZERO: Fragment = { kind: '0' };
const PAIRS: readonly Pair[] = ['and_v', 'and_b', 'or_b', 'or_c', 'or_d', 'or_i'];
const WRAPPERS: readonly Wrapper[] = ['a', 's', 'c', 'd', 'v', 'j', 'n'];
const HASH_LOCKS = ['sha256', 'hash256', 'ripemd160', 'hash160'];

function multiOf(expression: Expression, name: string, context: Context): Fragment {
  const kind = name.endsWith('_a') ? 'multi_a' : 'multi';
  if ((kind === 'multi_a') !== context.taproot) {
    throw badDescriptor(`${describe(expression)} ${context.taproot ? 'cannot be' : 'can only be'} used inside tr()`);
  }
  const [first, ...keys] = argumentsOf(expression, 1, Infinity);
  const threshold = numberOf(must(first));
  checkKeyCount(keys.length, context.taproot ? MAX_MULTI_A_KEYS : MAX_MULTI_KEYS, `${name}()`);
  checkThreshold(threshold, keys.length);
  return { kind, threshold, keys: keys.map(context.readKey), sorted: name.startsWith('sorted') };
}

function lockOf(expression: Expression, kind: 'older' | 'after'): Fragment {
  const value = numberOf(must(argumentsOf(expression, 1)[0]));
  if (value < 1 || value >= 2 ** 31) throw badDescriptor(`${describe(expression)} is out of range`);
  // Nodes ignore the other bits: older(65536) reads as over a year, and locks nothing.
  if (kind === 'older' && (value & ~(OLDER_IS_TIME | OLDER_VALUE_MASK)) !== 0) {
    throw unsafe(`older(${value}) is past the longest delay, 65,535 blocks, and would open sooner than it says`);
  }
  return { kind, value };
}

function wrap(x: Fragment, letter: string, expression: Expression): Fragment {
  if (letter === 't') return { kind: 'and_v', x, y: { kind: '1' } };
  if (letter === 'l') return { kind: 'or_i', x: ZERO, y: x };
  if (letter === 'u') return { kind: 'or_i', x, y: ZERO };
  const kind = WRAPPERS.find((wrapper) => wrapper === letter);
  if (!kind) throw badDescriptor(`${describe(expression)} has an unknown wrapper`);
  return { kind, x };
}

function bareFragmentOf(expression: Expression, name: string, context: Context, depth: number): Fragment {
  const part = (child: Expression | undefined): Fragment => fragmentOf(must(child), context, depth + 1);
  const key = (): number => context.readKey(must(argumentsOf(expression, 1)[0]));
  const pair = PAIRS.find((kind) => kind === name);
  if (pair || name === 'and_n') {
    const [first, second] = argumentsOf(expression, 2);
    const parts = { x: part(first), y: part(second) };
    return pair ? { kind: pair, ...parts } : { kind: 'andor', ...parts, z: ZERO };
  }
  if ((name === '0' || name === '1') && !expression.args) return { kind: name };
  switch (name) {
    case 'pk_k':
    case 'pk_h':
      return { kind: name, key: key() };
    case 'pk':
      return { kind: 'c', x: { kind: 'pk_k', key: key() } };
    case 'pkh':
      return { kind: 'c', x: { kind: 'pk_h', key: key() } };
    case 'older':
    case 'after':
      return lockOf(expression, name);
    case 'multi':
    case 'multi_a':
      return multiOf(expression, name, context);
    case 'andor': {
      const [x, y, z] = argumentsOf(expression, 3);
      return { kind: name, x: part(x), y: part(y), z: part(z) };
    }
    case 'thresh': {
      const [first, ...parts] = argumentsOf(expression, 2, Infinity);
      const threshold = numberOf(must(first));
      if (parts.length > MAX_THRESH_PARTS) throw unsupported(`a thresh() has more than ${MAX_THRESH_PARTS} parts`);
      checkThreshold(threshold, parts.length);
      return { kind: name, threshold, parts: parts.map(part) };
    }
  }
  if (HASH_LOCKS.includes(name)) {
    throw unsupported(`${name}() is a hash lock, and Quorate has no way to hold or ask for its secret`);
  }
  throw badDescriptor(`${describe(expression)} is not a script that can be used there`);
}

function fragmentOf(expression: Expression, context: Context, depth: number): Fragment {
  const colon = expression.name.indexOf(':');
  if (colon === 0) throw badDescriptor(`${describe(expression)} has an empty wrapper`);
  const letters = expression.name.slice(0, Math.max(colon, 0));
  // Each wrapper is a level of the tree, though it has no brackets.
  const innerDepth = depth + letters.length;
  checkDepth(innerDepth);
  const bare = bareFragmentOf(expression, expression.name.slice(colon + 1), context, innerDepth);
  return [...letters].reduceRight((inner, letter) => wrap(inner, letter, expression), bare);
}

/** A whole script: miniscript, or a sorted multisig, which cannot be part of anything larger. */
export function parseScript(expression: Expression, context: Context): Fragment {
  const { name } = expression;
  if (name === 'sortedmulti' || name === 'sortedmulti_a') return multiOf(expression, name, context);
  return fragmentOf(expression, context, 1);
}
