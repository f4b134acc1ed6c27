/** A descriptor's functions and keys, checked as Bitcoin Core checks them. Whether it makes a wallet comes later. */
import { must } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import type { ScriptType } from '../../../shared/policy';
import { refuseSecrets } from '../keys/secrets';
import { stripChecksum } from './checksum';
import { argumentsOf, describe, type Expression, parseExpression } from './expression';
import { formatSuffix, type KeyExpression } from './key-expression';
import { type CompiledScript, compileScript } from './miniscript/compile';
import { type Context, type Fragment, parseScript } from './miniscript/fragment';
import { checkWayCount, type Way } from './miniscript/satisfaction';
import { waysOf } from './miniscript/satisfy';
import { checkTypes } from './miniscript/types';
import { aggregatesAfresh, isMusig, type MusigExpression, type PlacedKey, parsePlacedKey } from './musig-expression';
import { badDescriptor, checkKeyCount, unsafe, unsupported } from './refusals';

export interface ShapeScript {
  fragment: Fragment;
  compiled: CompiledScript;
  ways: Way[];
  /** In taproot's tree; otherwise 0. */
  depth: number;
}

/** A leaf is an index into the scripts. */
export type Tree = number | [Tree, Tree];

export interface Shape {
  /** The text without its checksum. */
  body: string;
  scriptType: ScriptType;
  /** One for each place that a key is written, in order. Taproot's internal key is the first. */
  keys: PlacedKey[];
  /** The one script, or taproot's leaves from left to right. */
  scripts: ShapeScript[];
  tree: Tree | null;
}

/** A P2SH script is one push, of at most 520 bytes. */
const MAX_P2SH_KEYS = 15;
/** Each costs milliseconds for every address. */
const MAX_AGGREGATED_AFRESH = 20;
const MAX_TREE_DEPTH = 128;
const WITNESS_SCRIPT_LIMITS = { bytes: 3600, opcodes: 201, items: 100 };
/** The stack holds 1,000 items, and a running script adds at most one for each level of its nesting. */
const TAPSCRIPT_LIMITS = { bytes: Infinity, opcodes: Infinity, items: 800 };
const SINGLE_KEY = ['pk', 'pkh', 'wpkh', 'combo', 'rawtr'];

function scriptOf(expression: Expression, context: Context, depth: number): ShapeScript {
  const { taproot } = context;
  const limits = taproot ? TAPSCRIPT_LIMITS : WITNESS_SCRIPT_LIMITS;
  const overLimit = (what: string): Error => unsafe(`a spend would need more ${what} than nodes accept`);
  const fragment = parseScript(expression, context);
  checkTypes(fragment, taproot);
  const compiled = compileScript(fragment, taproot);
  if (compiled.blank.length > limits.bytes) throw overLimit('script bytes');
  const ways = waysOf(fragment, taproot);
  if (ways.length === 0) throw unsafe('it has a script that can never be satisfied');
  if (ways.some(({ cost }) => compiled.opcodes + cost.multisigKeys > limits.opcodes)) throw overLimit('opcodes');
  if (ways.some(({ cost }) => cost.items > limits.items)) throw overLimit('stack items');
  return { fragment, compiled, ways, depth };
}

function notAWallet(expression: Expression): Error {
  const { name, args } = expression;
  if (args && SINGLE_KEY.includes(name)) return unsupported(`${name}() is a single-key wallet, not a multisig one`);
  if (args && (name === 'addr' || name === 'raw')) return unsupported(`${name}() names no keys to sign with`);
  return badDescriptor(`${describe(expression)} should be wsh(), sh(wsh()), sh(multi()), sh(sortedmulti()) or tr()`);
}

const innerOf = (expression: Expression): Expression => must(argumentsOf(expression, 1)[0]);

function unwrap(root: Expression): { scriptType: ScriptType; script: Expression } {
  if (root.name === 'wsh') return { scriptType: 'p2wsh', script: innerOf(root) };
  if (root.name !== 'sh') throw notAWallet(root);
  const inner = innerOf(root);
  if (inner.name === 'wsh') return { scriptType: 'p2sh-p2wsh', script: innerOf(inner) };
  if (inner.name !== 'multi' && inner.name !== 'sortedmulti') throw notAWallet(inner);
  checkKeyCount(argumentsOf(inner, 1, Infinity).length - 1, MAX_P2SH_KEYS, 'P2SH');
  return { scriptType: 'p2sh', script: inner };
}

function taprootOf(root: Expression, context: Context): Pick<Shape, 'scripts' | 'tree'> {
  const scripts: ShapeScript[] = [];
  let wayCount = 0;
  function treeOf(expression: Expression, depth: number): Tree {
    if (depth > MAX_TREE_DEPTH) throw badDescriptor(`its tree is deeper than taproot's ${MAX_TREE_DEPTH} levels`);
    if (expression.name === '{') {
      const [left, right] = argumentsOf(expression, 2);
      return [treeOf(must(left), depth + 1), treeOf(must(right), depth + 1)];
    }
    const script = scriptOf(expression, context, depth);
    wayCount += script.ways.length;
    checkWayCount(wayCount);
    return scripts.push(script) - 1;
  }
  const [internalKey, tree] = argumentsOf(root, 1, 2);
  context.readKey(must(internalKey));
  return { scripts, tree: tree ? treeOf(tree, 0) : null };
}

export function parseShape(text: string): Shape {
  checkSize('descriptor', text.length);
  refuseSecrets(text);
  const body = stripChecksum(text);
  const root = parseExpression(body);
  const taproot = root.name === 'tr';
  const keys: PlacedKey[] = [];
  const context: Context = { taproot, readKey: (key) => keys.push(parsePlacedKey(key, taproot)) - 1 };
  if (taproot) {
    const tree = taprootOf(root, context);
    const afresh = keys
      .filter(isMusig)
      .filter(aggregatesAfresh)
      .flatMap(({ participants }) => participants);
    checkKeyCount(afresh.length, MAX_AGGREGATED_AFRESH, 'A wallet with /* inside musig()');
    return { body, scriptType: 'p2tr', keys, ...tree };
  }
  const { scriptType, script } = unwrap(root);
  return { body, scriptType, keys, scripts: [scriptOf(script, context, 0)], tree: null };
}

type Spell = (key: KeyExpression) => string;

export function spellMusig(key: MusigExpression, spell: Spell, suffix = formatSuffix(key)): string {
  return `musig(${key.participants.map((participant) => spell(participant)).join(',')})${suffix}`;
}

/** The descriptor, with no checksum, and each key spelled by `spell`; inside `musig()` too, unless `musig` is given. */
export function writeShape(
  { body, keys }: Shape,
  spell: Spell,
  musig = (key: MusigExpression): string => spellMusig(key, spell),
): string {
  const pieces = keys.map(
    (key, at) => body.slice(keys[at - 1]?.end ?? 0, key.start) + (isMusig(key) ? musig(key) : spell(key)),
  );
  return pieces.join('') + body.slice(keys.at(-1)?.end ?? 0);
}

/**
 * As `writeShape`, but the same for any order of the keys in a sorted multisig or a `musig()`. `spell` gives no comma
 * or round bracket.
 */
export function writeSorted(shape: Shape, spell: Spell, suffixOf = formatSuffix): string {
  const musig = (key: MusigExpression): string =>
    `musig{${key.participants.map(spell).sort().join('+')}}${suffixOf(key)}`;
  return writeShape(shape, spell, musig).replace(
    /(sortedmulti(?:_a)?\(\d+,)([^)]*)/g,
    (_, head: string, keys: string) => head + keys.split(',').sort().join(','),
  );
}
