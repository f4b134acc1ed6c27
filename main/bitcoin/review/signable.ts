import { must } from '../../../shared/errors';
import type { Rounds } from '../musig/rounds';
import type { Psbt } from '../psbt/psbt';
import type { Sighasher } from '../transaction/sighash';
import type { DerivedOutput, Wallet } from '../wallet';
import { keysOfPath } from './progress';

declare const checked: unique symbol;

/** What a signer may be given: a payment that passed review, or a proof that we built. A parsed PSBT is not one. */
export interface Signable {
  readonly [checked]: true;
  wallet: Wallet;
  /** With all that a device needs, and the signatures so far. Our inputs are never finalised in it. */
  psbt: Psbt;
  txid: string;
  pathIndex: number;
  /** Where a key that has no part in that path may sign instead. Empty when someone chose the path. */
  otherPaths: number[];
  /** For each input; null where it is another party's. */
  own: (DerivedOutput | null)[];
  sighasher: Sighasher;
  rounds: Rounds;
}

/** The path that these keys are to sign on; undefined if they have no part in any that they may. */
export function signingPath(
  { wallet, pathIndex, otherPaths }: Signable,
  keyIndexes: readonly number[],
): number | undefined {
  return [pathIndex, ...otherPaths].find((index) =>
    keysOfPath(must(wallet.paths[index])).some((at) => keyIndexes.includes(at)),
  );
}

/** For `approve` and for proofs alone. */
export function vouchFor<T extends Omit<Signable, typeof checked>>(parts: T): T & Signable {
  return parts as T & Signable;
}
