/** The words in which both processes speak of a wallet's policy. */

export const SCRIPT_TYPES = ['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'] as const;
export type ScriptType = (typeof SCRIPT_TYPES)[number];

export const BRANCHES = ['receive', 'change'] as const;
export type Branch = (typeof BRANCHES)[number];

/** Where an address sits in a wallet. */
export interface Place {
  branch: Branch;
  index: number;
}

/** Stands for a master fingerprint that was not given. */
export const UNKNOWN_FINGERPRINT = '00000000';

/** An account's extended public key, and where it came from. */
export interface AccountKey {
  /** Of the master key: eight lower-case hex digits, `00000000` when unknown. */
  fingerprint: string;
  /** Such as `m/48h/0h/0h/2h`; `m` when unknown. */
  path: string;
  /** Always spelled xpub or tpub. */
  xpub: string;
}

/** Any `threshold` of these keys, given as indexes into the wallet's keys. */
export interface KeyGroup {
  threshold: number;
  keyIndexes: number[];
}

/** One way to spend: every group signs, and every lock that is not null has passed. */
export interface SpendPath {
  index: number;
  groups: KeyGroup[];
  olderBlocks: number | null;
  olderSeconds: number | null;
  afterHeight: number | null;
  afterTime: number | null;
  /** Taproot's key path, as opposed to a script. */
  keyPath: boolean;
  /** Set where cosigners make one signature together, in MuSig2's two rounds. */
  musig2?: true;
}

/** `[fingerprint/path]xpub`, or the bare xpub of a key whose origin is unknown. */
export function keyExpression({ fingerprint, path, xpub }: AccountKey): string {
  return fingerprint === UNKNOWN_FINGERPRINT && path === 'm' ? xpub : `[${fingerprint}${path.slice(1)}]${xpub}`;
}
