/** Descriptors for the policies that set-up offers. Each is one that a Ledger registers. */
import { must, QuorateError } from '../../../shared/errors';
import type { AccountKey, ScriptType } from '../../../shared/policy';
import { formatAccountKey } from '../keys/account';
import { unspendableXpub } from '../keys/unspendable';
import { decodeXpub } from '../keys/xpub';
import { withChecksum } from './checksum';
import { OLDER_VALUE_MASK } from './miniscript/fragment';
import { checkKeyCount, checkThreshold } from './refusals';

export interface Stage {
  threshold: number;
  /** Indexes into the keys. */
  cosigners: number[];
  /** How old a coin must be; 0 for the first stage. */
  delayBlocks: number;
}

/** The most that signing devices take. */
export const MAX_COSIGNERS = 15;

const WRAPPINGS = {
  p2wsh: (script: string): string => `wsh(${script})`,
  'p2sh-p2wsh': (script: string): string => `sh(wsh(${script}))`,
  p2sh: (script: string): string => `sh(${script})`,
};

const onBranches = (key: AccountKey, use = 0): string => `${formatAccountKey(key)}/<${2 * use};${2 * use + 1}>/*`;

function withNoKeyPath(keys: readonly AccountKey[], tree: string): string {
  const xpubs = keys.map(({ xpub }) => xpub);
  return `tr(${unspendableXpub(xpubs, decodeXpub(must(xpubs[0])).mainnet)}/<0;1>/*,${tree})`;
}

export function multisigDescriptor(design: {
  scriptType: ScriptType;
  threshold: number;
  keys: readonly AccountKey[];
  sorted?: boolean;
}): string {
  const { scriptType, threshold, keys, sorted = true } = design;
  checkThreshold(threshold, keys.length);
  const name = `${sorted ? 'sorted' : ''}multi${scriptType === 'p2tr' ? '_a' : ''}`;
  const script = `${name}(${threshold},${keys.map((key) => onBranches(key)).join(',')})`;
  return withChecksum(scriptType === 'p2tr' ? withNoKeyPath(keys, script) : WRAPPINGS[scriptType](script));
}

/** The usual signers share the key path. Any `threshold` of all the keys spend by one leaf, in one round. */
export function musigDescriptor(design: {
  scriptType: ScriptType;
  threshold: number;
  keys: readonly AccountKey[];
  /** Indexes into the keys. */
  usual: readonly number[];
}): string {
  const { scriptType, threshold, keys, usual } = design;
  const refusal = (message: string): QuorateError => new QuorateError('bad-usual-signers', message);
  checkThreshold(threshold, keys.length);
  if (scriptType !== 'p2tr') throw refusal('MuSig2 works only in taproot. Choose that address type.');
  if (usual.some((index) => index >= keys.length) || new Set(usual).size < usual.length) {
    throw refusal('The usual signers name a cosigner twice, or one who is not listed. Choose them again.');
  }
  // Fewer would undercut the quorum.
  const fewest = Math.max(2, threshold);
  if (usual.length < fewest) throw refusal(`This wallet needs at least ${fewest} usual signers. Choose more.`);
  const together = usual.map((index) => formatAccountKey(must(keys[index]))).join(',');
  const leaf = `sortedmulti_a(${threshold},${keys.map((key) => onBranches(key)).join(',')})`;
  return withChecksum(`tr(musig(${together})/<0;1>/*,${leaf})`);
}

function badStages(message: string): QuorateError {
  return new QuorateError('bad-stages', message);
}

function checkStage(stage: Stage, earlier: readonly Stage[], keyCount: number): void {
  const { threshold, cosigners, delayBlocks } = stage;
  const name = `Stage ${earlier.length + 1}`;
  checkThreshold(threshold, cosigners.length);
  if (cosigners.some((index) => index >= keyCount) || new Set(cosigners).size < cosigners.length) {
    throw badStages(`${name} names a cosigner twice, or one who is not listed. Choose its cosigners again.`);
  }
  const previous = earlier.at(-1);
  if (!previous && delayBlocks !== 0) throw badStages('The first stage must be open at any time. Remove its delay.');
  if (previous && delayBlocks <= previous.delayBlocks) {
    throw badStages(`${name} must open later than the stage before it. Give it a longer delay.`);
  }
  if (delayBlocks > OLDER_VALUE_MASK) {
    throw badStages(
      `${name} waits too long: Bitcoin allows at most 65,535 blocks, about 15 months. Shorten its delay.`,
    );
  }
  const covers = (other: Stage): boolean =>
    threshold - cosigners.filter((index) => !other.cosigners.includes(index)).length >= other.threshold;
  if (earlier.some(covers)) {
    throw badStages(`${name} lets nobody spend who could not already. Lower its threshold, or add a cosigner.`);
  }
}

function checkStages(stages: readonly Stage[], keyCount: number): void {
  if (stages.length < 2) throw badStages('A wallet with delays needs at least two stages. Add one.');
  for (const [at, stage] of stages.entries()) checkStage(stage, stages.slice(0, at), keyCount);
  const used = new Set(stages.flatMap(({ cosigners }) => cosigners));
  if (used.size < keyCount) throw badStages('One of the cosigners is in no stage. Add them to one, or remove them.');
}

/** Balanced, since each level adds 32 bytes to a spend. */
function treeOf(leaves: readonly string[]): string {
  const half = Math.floor(leaves.length / 2);
  return half === 0 ? must(leaves[0]) : `{${treeOf(leaves.slice(0, half))},${treeOf(leaves.slice(half))}}`;
}

export function stagedDescriptor(design: {
  scriptType: ScriptType;
  keys: readonly AccountKey[];
  stages: readonly Stage[];
}): string {
  const { scriptType, keys, stages } = design;
  if (scriptType === 'p2sh') throw badStages('P2SH cannot hold delays. Choose P2WSH or taproot.');
  checkKeyCount(keys.length, MAX_COSIGNERS, 'A wallet');
  checkStages(stages, keys.length);
  const taproot = scriptType === 'p2tr';

  // A cosigner signs each stage on branches of its own, since no key may appear twice.
  const keysOf = (at: number): string[] =>
    must(stages[at]).cosigners.map((index) => {
      const earlierUses = stages.slice(0, at).filter(({ cosigners }) => cosigners.includes(index));
      return onBranches(must(keys[index]), earlierUses.length);
    });
  const scripts = stages.map(({ threshold, cosigners, delayBlocks }, at) => {
    const list = keysOf(at).join(',');
    // Every P2WSH spend shows the whole script, so a key that is seldom used is cheaper as a hash.
    const single = taproot || at === 0 ? `pk(${list})` : `pkh(${list})`;
    const quorum = cosigners.length === 1 ? single : `${taproot ? 'multi_a' : 'multi'}(${threshold},${list})`;
    return at === 0 ? quorum : `and_v(v:${quorum},older(${delayBlocks}))`;
  });
  const delayed = scripts.slice(1);

  if (!taproot) {
    const recovery = delayed.reduceRight((later, script) => `or_i(${script},${later})`);
    return withChecksum(WRAPPINGS[scriptType](`or_d(${scripts[0]},${recovery})`));
  }
  const [owner, ...coOwners] = keysOf(0);
  return withChecksum(
    coOwners.length === 0
      ? `tr(${owner},${treeOf(delayed)})`
      : withNoKeyPath(keys, `{${scripts[0]},${treeOf(delayed)}}`),
  );
}
