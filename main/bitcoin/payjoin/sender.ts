import { must, QuorateError } from '../../../shared/errors';
import { emptyPsbt, INPUT, type Psbt, SIGNATURE_TYPES, withoutFields } from '../psbt/psbt';
import { statedFeeSats } from '../psbt/spent';
import { finalFields, signedTransaction } from '../psbt/values';
import { dustLimitSats, vsizeOf, weightOf } from '../transaction/size';
import type { Satisfaction } from '../wallet';
import { spentFields, type Terms } from './protocol';

/** The receiver's estimate of a size may be a little off, so the proposal's rate may fall this far below ours. */
const LEAST_RATE_PERCENT = 90;

/** A fully signed payment, and what its payment request said. */
export interface SignedPayment {
  /** With all our fields. */
  psbt: Psbt;
  satisfactions: readonly Satisfaction[];
  /** The worst case for one of our inputs. */
  inputWeight: number;
  payeeIndex: number;
  changeIndex: number | null;
  /** False for `pjos=0`. */
  substitution: boolean;
  relaySatPerKvb: number;
}

declare const offered: unique symbol;

/** What goes to the receiver, and all that its proposal is held against. Only `makeOffer` gives one. */
export interface Offer {
  readonly [offered]: true;
  /** Finalised, and stripped of all that the receiver has no need to know. */
  original: Psbt;
  terms: Terms;
  /** With our fields, and without the signatures and nonces, which are of no use in another transaction. */
  unsigned: Psbt;
  payeeIndex: number;
  feeSats: number;
  inputWeight: number;
  /** What one input like ours costs at the original's rate. */
  inputFeeSats: number;
}

export function makeOffer(payment: SignedPayment): Offer {
  const { psbt, satisfactions, inputWeight, payeeIndex, changeIndex, substitution } = payment;
  const feeSats = statedFeeSats(psbt);
  if (feeSats === null) {
    throw new QuorateError('payjoin-not-possible', 'This payment does not state the amount of every input.');
  }
  const vsize = vsizeOf(weightOf(must(signedTransaction(psbt.tx, satisfactions))));
  const inputFeeSats = Math.floor((feeSats * vsizeOf(inputWeight)) / vsize);
  const change = changeIndex === null ? undefined : psbt.tx.outputs[changeIndex];
  const maxSats = change ? Math.min(inputFeeSats, change.sats - dustLimitSats(change.script)) : 0;
  const satPerKvb = Math.floor((feeSats * 1000) / vsize);
  const leastSatPerKvb = Math.max(payment.relaySatPerKvb, Math.floor((satPerKvb * LEAST_RATE_PERCENT) / 100));

  const offer: Omit<Offer, typeof offered> = {
    original: {
      ...emptyPsbt(psbt.tx),
      inputs: psbt.inputs.map((fields, index) => [...spentFields(fields), ...finalFields(must(satisfactions[index]))]),
    },
    terms: {
      contribution: changeIndex !== null && maxSats > 0 ? { outputIndex: changeIndex, maxSats } : null,
      minSatPerKvb: Math.min(satPerKvb, leastSatPerKvb),
      substitution,
    },
    unsigned: {
      ...psbt,
      inputs: psbt.inputs.map((fields) =>
        withoutFields(fields, ...SIGNATURE_TYPES, INPUT.musigNonce, INPUT.musigShare),
      ),
    },
    payeeIndex,
    feeSats,
    inputWeight,
    inputFeeSats,
  };
  return offer as Offer;
}
