import type { Psbt } from '../psbt/psbt';
import type { Sighasher } from '../transaction/sighash';
import type { DerivedOutput, Wallet } from '../wallet';

declare const checked: unique symbol;

/** What a signer may be given: a payment that passed review, or a proof that we built. A parsed PSBT is not one. */
export interface Signable {
  readonly [checked]: true;
  wallet: Wallet;
  /** With all that a device needs, and the signatures so far. Our inputs are never finalised in it. */
  psbt: Psbt;
  txid: string;
  pathIndex: number;
  /** Only for a health check: a key is to sign on whichever path it has a part in. */
  everyPath?: boolean;
  /** For each input; null where it is another party's. */
  own: (DerivedOutput | null)[];
  sighasher: Sighasher;
}

/** For `approve` and for proofs alone. */
export function vouchFor<T extends Omit<Signable, typeof checked>>(parts: T): T & Signable {
  return parts as T & Signable;
}
