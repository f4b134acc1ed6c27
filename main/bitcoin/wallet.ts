import type { Network } from '../../shared/networks';
import type { AccountKey, Branch, Place, ScriptType, SpendPath } from '../../shared/policy';

export interface WalletKey extends AccountKey {
  /** A taproot internal key that provably nobody holds. */
  unspendable: boolean;
}

/** One public key in one address's script. An account key used on several branches of a policy gives several. */
export interface DerivedKey {
  /** Into `Wallet.keys`. */
  keyIndex: number;
  /** Compressed, 33 bytes. */
  publicKey: Uint8Array;
  /** The origin that PSBTs carry: a key with no stated origin is its own master. */
  fingerprint: string;
  path: number[];
  /** The unhardened steps from the account key. */
  steps: number[];
}

/** A MuSig2 key in one address's script. Its participants make one signature together, in two rounds. */
export interface AggregateKey {
  /** Compressed, after `steps`. */
  publicKey: Uint8Array;
  /** In the order of aggregation. */
  participants: DerivedKey[];
  /** Their aggregate, its fingerprint, and the steps from it (BIP-328). */
  root: Uint8Array;
  fingerprint: string;
  steps: number[];
}

export type ScriptKey = DerivedKey | AggregateKey;

export const isAggregate = (key: ScriptKey): key is AggregateKey => 'participants' in key;

/** Those who must sign for this key. */
export const holdersOf = (key: ScriptKey): DerivedKey[] => (isAggregate(key) ? key.participants : [key]);

export interface TapLeaf {
  script: Uint8Array;
  hash: Uint8Array;
  depth: number;
  controlBlock: Uint8Array;
  keys: ScriptKey[];
}

/** All that a PSBT says about one address. */
export interface DerivedOutput {
  place: Place;
  script: Uint8Array;
  redeemScript?: Uint8Array;
  witnessScript?: Uint8Array;
  /** With the participants of any aggregate. */
  keys: DerivedKey[];
  aggregates: AggregateKey[];
  /** Leaves are in depth-first order. */
  taproot?: { internalKey: ScriptKey; merkleRoot: Uint8Array | null; leaves: TapLeaf[] };
}

/** The signature, as it goes into a witness, by `key` for `leaf` (null for ECDSA and for taproot's key path). */
export type SignatureLookup = (key: ScriptKey, leaf: TapLeaf | null) => Uint8Array | undefined;

export interface Satisfaction {
  scriptSig: Uint8Array;
  witness: Uint8Array[];
}

/** A wallet is its descriptor. Callers ask it, and assume nothing about its script. */
export interface Wallet {
  /** Multipath, with checksum; its function and key order are as given. */
  readonly descriptor: string;
  readonly network: Network;
  /** Short enough to read aloud. It comes from the keys and the policy, never the fingerprints. */
  readonly id: string;
  readonly scriptType: ScriptType;
  /** Null unless the wallet is a plain `multi` or `sortedmulti`. */
  readonly multisig: { threshold: number; sorted: boolean } | null;
  /** Distinct account keys, in order of first appearance. */
  readonly keys: readonly WalletKey[];
  readonly paths: readonly SpendPath[];
  /** A single-path descriptor with checksum, as Bitcoin Core 26 takes it; or Core 30, if it has `musig()`. */
  branchDescriptor(branch: Branch): string;
  /** The same addresses for an older Core: each `musig()` that one xpub can stand for is written as that (BIP-328). */
  watchDescriptor(branch: Branch): string;
  scriptAt(place: Place): Uint8Array;
  addressAt(place: Place): string;
  outputAt(place: Place): DerivedOutput;
  /** The slow half of `outputAt`, which another thread can do: a compressed key for each key and aggregate. */
  publicKeysAt(place: Place): Uint8Array[];
  /** The other half. It checks nothing, so `publicKeys` must come from `publicKeysAt` and never from a file. */
  outputOf(place: Place, publicKeys: Uint8Array[]): DerivedOutput;
  /** The worst-case weight of one whole signed input on this path: outpoint, sequence, scriptSig and witness. */
  inputWeight(pathIndex: number): number;
  /** The keys whose signatures count on this path, each with the leaf that it signs for. */
  signersOf(output: DerivedOutput, pathIndex: number): { key: ScriptKey; leaf: TapLeaf | null }[];
  /** Exactly what the path needs, or null if signatures are missing. The caller checks locks and signatures. */
  satisfy(output: DerivedOutput, pathIndex: number, signatureOf: SignatureLookup): Satisfaction | null;
}
