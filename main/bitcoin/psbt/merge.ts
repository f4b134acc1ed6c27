import { type Field, fieldsOf, INPUT, type Psbt, type Section, withNewFields } from './psbt';
import { isUnknown } from './rules';

/** `psbt`, with the unknown and proprietary fields that only `other`, a PSBT of the same transaction, has (C9). */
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

/** `psbt`, with the previous transactions that only `other` has. Review checks each against its txid. */
export function withProofsOf(psbt: Psbt, other: Psbt): Psbt {
  const proofs = (index: number): Field[] => fieldsOf(other.inputs[index] ?? [], INPUT.previousTransaction);
  return { ...psbt, inputs: psbt.inputs.map((fields, index) => withNewFields(fields, proofs(index))) };
}
