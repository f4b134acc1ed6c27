import { type Field, INPUT, type Psbt, type Section, withNewFields } from './psbt';
import { isUnknown } from './rules';

/** `psbt`, with the unknown and proprietary fields that only `other`, a PSBT of the same transaction, has. */
export function withUnknownFieldsOf(psbt: Psbt, other: Psbt): Psbt {
  const merged = (section: Section, fields: readonly Field[], more: readonly Field[] = []): Field[] =>
    withNewFields(
      fields,
      more.filter((field) => isUnknown(section, field)),
    );
  return {
    tx: psbt.tx,
    global: merged('global', psbt.global, other.global),
    inputs: psbt.inputs.map((fields, index) => merged('input', fields, other.inputs[index])),
    outputs: psbt.outputs.map((fields, index) => merged('output', fields, other.outputs[index])),
  };
}

function withInputFields(psbt: Psbt, other: Psbt, types: readonly number[]): Psbt {
  const more = (index: number): Field[] => (other.inputs[index] ?? []).filter(({ type }) => types.includes(type));
  return { ...psbt, inputs: psbt.inputs.map((fields, index) => withNewFields(fields, more(index))) };
}

/** `psbt`, with the previous transactions that only `other` has. Review checks each against its txid. */
export function withProofsOf(psbt: Psbt, other: Psbt): Psbt {
  return withInputFields(psbt, other, [INPUT.previousTransaction]);
}

/** As `withProofsOf`, and with all else by which review could know an input, whose signatures are lost otherwise. */
export function withCoinsOf(psbt: Psbt, other: Psbt): Psbt {
  const { previousTransaction, witnessUtxo, derivation, tapDerivation } = INPUT;
  return withInputFields(psbt, other, [previousTransaction, witnessUtxo, derivation, tapDerivation]);
}
