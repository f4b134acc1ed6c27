import { must } from '../../../shared/errors';
import { UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { attemptField, isAttemptField } from '../musig/attempt-field';
import { withoutWitnesses } from '../psbt/build';
import {
  type Field,
  field,
  fieldsOf,
  fieldValue,
  GLOBAL,
  INPUT,
  OUTPUT,
  type Psbt,
  SIGNATURE_TYPES,
  withNewFields,
  withoutFields,
} from '../psbt/psbt';
import { finalFields, witnessUtxoField } from '../psbt/values';
import { accountKeyFields, globalFieldsFor, inputFieldsFor, outputFieldsFor } from '../psbt/wallet-fields';
import { timeSlice } from '../time-slice';
import { equalBytes } from '../transaction/bytes';
import type { Wallet } from '../wallet';
import type { Gathering } from './gathering';
import type { JudgedInput } from './inputs';
import type { Knowledge } from './knowledge';
import type { JudgedOutput } from './outputs';

const RESTATED_INPUT = [
  ...SIGNATURE_TYPES,
  INPUT.witnessUtxo,
  INPUT.sighashType,
  INPUT.redeemScript,
  INPUT.witnessScript,
  INPUT.derivation,
  INPUT.tapLeafScript,
  INPUT.tapDerivation,
  INPUT.tapInternalKey,
  INPUT.tapMerkleRoot,
  INPUT.musigParticipants,
  INPUT.musigNonce,
  INPUT.musigShare,
];
const RESTATED_OUTPUT = Object.values(OUTPUT);
const XPUB_KEY_AT = 13;

/** Where the wallet lacks a fingerprint, the PSBT's origin for the same key is the only one a device can use. */
function keepingOrigins(ours: Field[], stated: readonly Field[], types: typeof INPUT | typeof OUTPUT): Field[] {
  return ours.map((own) => {
    if (own.type !== types.derivation && own.type !== types.tapDerivation) return own;
    return stated.find(({ type, key }) => type === own.type && equalBytes(key, own.key)) ?? own;
  });
}

/** Other xpubs could get a device to enrol a thief's wallet, so they stay only beside another party's inputs. */
function restatedGlobal(wallet: Wallet, stated: readonly Field[], shared: boolean, lacksOrigin: boolean): Field[] {
  const accounts = accountKeyFields(wallet).map(({ key }) => key.subarray(XPUB_KEY_AT));
  const isOurs = ({ key }: Field): boolean =>
    accounts.some((account) => equalBytes(account, key.subarray(XPUB_KEY_AT)));
  const xpubs = fieldsOf(stated, GLOBAL.xpub);
  const ours = lacksOrigin && xpubs.some(isOurs) ? xpubs.filter(isOurs) : globalFieldsFor(wallet);
  return [...ours, ...(shared ? xpubs.filter((xpub) => !isOurs(xpub)) : []), ...withoutFields(stated, GLOBAL.xpub)];
}

/**
 * The PSBT that signers get. All that it says of our inputs and outputs is written afresh from the descriptor and
 * the store, as their enrolment files are, with the verified signatures. Nothing else may name our cosigners;
 * every other field is left as it was.
 */
export async function restate(
  wallet: Wallet,
  psbt: Psbt,
  parts: { inputs: readonly JudgedInput[]; outputs: readonly JudgedOutput[]; gathering: Gathering; inRounds: boolean },
  knowledge: Knowledge,
): Promise<Psbt> {
  const { gathering } = parts;
  const inRounds = parts.inRounds || gathering.rounds.begun;
  const lacksOrigin = wallet.keys.some((key) => key.fingerprint === UNKNOWN_FINGERPRINT && !key.unspendable);
  const previous = new Map<string, Field[]>();
  const previousFields = (txid: string): Field[] => {
    const raw = previous.has(txid) ? null : knowledge.transaction(txid)?.raw;
    if (raw) previous.set(txid, [field(INPUT.previousTransaction, withoutWitnesses(raw))]);
    return previous.get(txid) ?? [];
  };
  const inputs: Field[][] = [];
  const slice = timeSlice();
  for (const [index, { own, spent, claimed }] of parts.inputs.entries()) {
    const stated = must(psbt.inputs[index]);
    const final = gathering.foreign[index];
    if (!own) {
      // A device signs every input that names its key, so a review of this wallet could spend another's coin.
      const kept = claimed
        ? withoutFields(stated, INPUT.derivation, INPUT.tapDerivation, INPUT.musigParticipants)
        : stated;
      inputs.push(final ? withNewFields(finalFields(final), withoutFields(kept, ...SIGNATURE_TYPES)) : kept);
      continue;
    }
    const fields = withoutFields(stated, ...RESTATED_INPUT);
    if (!fieldValue(fields, INPUT.previousTransaction))
      fields.push(...previousFields(must(psbt.tx.inputs[index]).txid));
    if (wallet.scriptType !== 'p2sh' || !fieldValue(fields, INPUT.previousTransaction))
      fields.push(witnessUtxoField(must(spent)));
    const derived = lacksOrigin ? keepingOrigins(inputFieldsFor(own), stated, INPUT) : inputFieldsFor(own);
    const wanted = inRounds ? derived : withoutFields(derived, INPUT.musigParticipants);
    inputs.push(fields.concat(wanted, must(gathering.own[index]).fields(), gathering.rounds.fields(index)));
    if (slice.due()) await slice.rest();
  }
  const outputs = parts.outputs.map(({ own, claimed }, index) => {
    const stated = must(psbt.outputs[index]);
    if (!own) return claimed ? withoutFields(stated, ...RESTATED_OUTPUT) : stated;
    const derived = lacksOrigin ? keepingOrigins(outputFieldsFor(own), stated, OUTPUT) : outputFieldsFor(own);
    return withoutFields(stated, ...RESTATED_OUTPUT).concat(derived);
  });
  const shared = parts.inputs.some(({ own }) => !own);
  const global = restatedGlobal(wallet, psbt.global, shared, lacksOrigin).filter((each) => !isAttemptField(each));
  if (inRounds) global.push(attemptField(gathering.rounds.attempt));
  return { tx: psbt.tx, global, inputs, outputs };
}
