/** From one address's public keys to its scripts. */
import { must } from '../../../shared/errors';
import { tweakAdd } from '../curve';
import { hash160, sha256, taggedHash } from '../hash';
import { childrenOf, descend } from '../keys/children';
import { aggregateOf, asParent } from '../musig/aggregate';
import { ByteWriter, compareBytes } from '../transaction/bytes';
import { stepsOn } from './key-expression';
import { fillScript } from './miniscript/compile';
import { aggregatesAfresh, isMusig, type MusigExpression, type PlacedKey } from './musig-expression';
import type { Shape, Tree } from './shape';

export interface Leaf {
  script: Uint8Array;
  hash: Uint8Array;
  /** The hashes beside it on the way up to the root. */
  proof: Uint8Array[];
}

export interface Scripts {
  script: Uint8Array;
  redeemScript?: Uint8Array;
  witnessScript?: Uint8Array;
  taproot?: { merkleRoot: Uint8Array | null; leaves: Leaf[]; oddOutputKey: boolean };
}

export const TAPSCRIPT_VERSION = 0xc0;

/** A `musig()`'s aggregate at each index, before any steps that follow it. */
export function aggregatorOf({ participants }: MusigExpression, branch: number): (index: number) => Uint8Array {
  const derivers = participants.map((participant) => deriverOf(participant, branch));
  return (index) => aggregateOf(derivers.map((derive) => derive(index)));
}

/** The public key at each index. The steps before the wildcard are taken once. */
export function deriverOf(key: PlacedKey, branch: number): (index: number) => Uint8Array {
  if (isMusig(key) && aggregatesAfresh(key)) return aggregatorOf(key, branch);
  if (!isMusig(key) && !key.extended) return () => key.publicKey;
  const parent = descend(
    isMusig(key) ? asParent(aggregatorOf(key, branch)(0)) : must(key.extended),
    stepsOn(key, branch),
  );
  return key.ranged ? childrenOf(parent) : () => parent.publicKey;
}

function framed(before: readonly number[], payload: Uint8Array, after: readonly number[] = []): Uint8Array {
  const bytes = new Uint8Array(before.length + payload.length + after.length);
  bytes.set(before);
  bytes.set(payload, before.length);
  bytes.set(after, before.length + payload.length);
  return bytes;
}

const payToScriptHash = (script: Uint8Array): Uint8Array => framed([0xa9, 20], hash160(script), [0x87]);
const payToWitnessScriptHash = (script: Uint8Array): Uint8Array => framed([0, 32], sha256(script));

function leafOf(script: Uint8Array): Leaf {
  const versioned = new ByteWriter(script.length + 6).byte(TAPSCRIPT_VERSION).sizedBytes(script);
  return { script, hash: taggedHash('TapLeaf', versioned.peek()), proof: [] };
}

/** Also adds to each leaf's proof. */
function hashTree(tree: Tree, leaves: Leaf[]): { hash: Uint8Array; under: Leaf[] } {
  if (typeof tree === 'number') {
    const leaf = must(leaves[tree]);
    return { hash: leaf.hash, under: [leaf] };
  }
  const left = hashTree(tree[0], leaves);
  const right = hashTree(tree[1], leaves);
  for (const leaf of left.under) leaf.proof.push(right.hash);
  for (const leaf of right.under) leaf.proof.push(left.hash);
  const hash = taggedHash('TapBranch', ...[left.hash, right.hash].sort(compareBytes));
  return { hash, under: [...left.under, ...right.under] };
}

export function tapTweakOf(xOnlyKey: Uint8Array, merkleRoot: Uint8Array | null): Uint8Array {
  return taggedHash('TapTweak', xOnlyKey, ...(merkleRoot ? [merkleRoot] : []));
}

/** With its parity. */
export function outputKeyOf(xOnlyKey: Uint8Array, merkleRoot: Uint8Array | null): Uint8Array {
  return tweakAdd(framed([2], xOnlyKey), tapTweakOf(xOnlyKey, merkleRoot));
}

function taprootScripts({ scripts, tree }: Shape, publicKeys: readonly Uint8Array[]): Scripts {
  const xOnlyKeys = publicKeys.map((key) => key.slice(1));
  const internalKey = must(xOnlyKeys[0]);
  const leaves = scripts.map(({ compiled }) => leafOf(fillScript(compiled, xOnlyKeys)));
  const merkleRoot = tree === null ? null : hashTree(tree, leaves).hash;
  const outputKey = outputKeyOf(internalKey, merkleRoot);
  const script = framed([0x51, 32], outputKey.slice(1));
  return { script, taproot: { merkleRoot, leaves, oddOutputKey: outputKey[0] === 3 } };
}

/** `publicKeys` has a compressed key for each of the shape's key expressions. */
export function scriptsOf(shape: Shape, publicKeys: readonly Uint8Array[]): Scripts {
  if (shape.scriptType === 'p2tr') return taprootScripts(shape, publicKeys);
  const inner = fillScript(must(shape.scripts[0]).compiled, publicKeys);
  if (shape.scriptType === 'p2sh') return { script: payToScriptHash(inner), redeemScript: inner };
  const program = payToWitnessScriptHash(inner);
  if (shape.scriptType === 'p2wsh') return { script: program, witnessScript: inner };
  return { script: payToScriptHash(program), redeemScript: program, witnessScript: inner };
}
