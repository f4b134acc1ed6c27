import type { Place } from '../../../shared/policy';
import { EMPTY } from '../transaction/bytes';
import { parseTransaction, serializeWithoutWitness } from '../transaction/transaction';
import type { Wallet } from '../wallet';
import { type Field, field, fieldValue, INPUT, type Psbt, withoutFields } from './psbt';
import { witnessUtxoField } from './values';
import { globalFieldsFor, inputFieldsFor, outputFieldsFor } from './wallet-fields';

export interface OwnInput {
  txid: string;
  vout: number;
  sequence: number;
  place: Place;
  sats: number;
  /** Raw. Null where a pruned node could not give it. */
  previousTransaction: Uint8Array | null;
}

export interface PlannedOutput {
  script: Uint8Array;
  sats: number;
  /** Set when the output is the wallet's own. */
  place?: Place | null;
}

export interface Plan {
  inputs: readonly OwnInput[];
  outputs: readonly PlannedOutput[];
  locktime: number;
  version?: number;
}

/** A txid does not cover witnesses, so they would only make a QR code longer. */
export function withoutWitnesses(raw: Uint8Array): Uint8Array {
  return raw[4] === 0 ? serializeWithoutWitness(parseTransaction(raw)) : raw;
}

export function ownInputFields(wallet: Wallet, input: OwnInput): Field[] {
  const output = wallet.outputAt(input.place);
  const fields: Field[] = [];
  if (input.previousTransaction) {
    fields.push(field(INPUT.previousTransaction, withoutWitnesses(input.previousTransaction)));
  }
  // Ledger refuses a legacy input that has this field, so there it is only a last resort.
  if (wallet.scriptType !== 'p2sh' || !input.previousTransaction) {
    fields.push(witnessUtxoField({ sats: input.sats, script: output.script }));
  }
  return fields.concat(inputFieldsFor(output));
}

export function ownOutputFields(wallet: Wallet, place: Place): Field[] {
  return outputFieldsFor(wallet.outputAt(place));
}

/** Inputs and outputs stay in the order given. */
export function buildPsbt(wallet: Wallet, { inputs, outputs, locktime, version = 2 }: Plan): Psbt {
  const previous = new Map<string, Uint8Array>();
  for (const { txid, previousTransaction } of inputs) {
    if (previousTransaction && !previous.has(txid)) previous.set(txid, withoutWitnesses(previousTransaction));
  }
  return {
    tx: {
      version,
      locktime,
      inputs: inputs.map(({ txid, vout, sequence }) => ({ txid, vout, sequence, scriptSig: EMPTY, witness: [] })),
      outputs: outputs.map(({ script, sats }) => ({ script, sats })),
    },
    global: globalFieldsFor(wallet),
    inputs: inputs.map((input) =>
      ownInputFields(wallet, { ...input, previousTransaction: previous.get(input.txid) ?? null }),
    ),
    outputs: outputs.map(({ place }) => (place ? ownOutputFields(wallet, place) : [])),
  };
}

/** Without previous transactions, where an input can be signed without one. A device must then trust the amounts. */
export function compactPsbt(psbt: Psbt): Psbt {
  const inputs = psbt.inputs.map((fields) =>
    fieldValue(fields, INPUT.witnessUtxo) ? withoutFields(fields, INPUT.previousTransaction) : fields,
  );
  return { ...psbt, inputs };
}
