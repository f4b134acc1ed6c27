import { ByteReader, ByteWriter, EMPTY } from '../transaction/bytes';
import {
  checkCount,
  readOutput,
  readWitness,
  type Transaction,
  type TxOutput,
  writeOutput,
  writeWitness,
} from '../transaction/transaction';
import type { Satisfaction } from '../wallet';
import { type Field, field, fieldValue, INPUT, OUTPUT, PSBT, type Psbt } from './psbt';

/** Where a PSBT says that a key comes from. It is a hint, and proves nothing. */
export interface Origin {
  /** 32 bytes for taproot. */
  publicKey: Uint8Array;
  fingerprint: string;
  path: number[];
}

export function uint32Value(fields: readonly Field[], type: number): number | undefined {
  const value = fieldValue(fields, type);
  return value && new ByteReader(value, PSBT).uint32();
}

export function witnessUtxoOf(fields: readonly Field[]): TxOutput | null {
  const value = fieldValue(fields, INPUT.witnessUtxo);
  return value ? readOutput(new ByteReader(value, PSBT)) : null;
}

export function witnessUtxoField(output: TxOutput): Field {
  return field(INPUT.witnessUtxo, writeOutput(new ByteWriter(48), output).peek());
}

export function finalOf(fields: readonly Field[]): Satisfaction | null {
  const scriptSig = fieldValue(fields, INPUT.finalScriptSig) ?? EMPTY;
  const encoded = fieldValue(fields, INPUT.finalWitness);
  const witness = encoded ? readWitness(new ByteReader(encoded, PSBT)) : [];
  return scriptSig.length > 0 || witness.length > 0 ? { scriptSig, witness } : null;
}

/** `finalOf` for every input, within one limit for all their witnesses. */
export function finalsOf(psbt: Psbt): (Satisfaction | null)[] {
  let items = 0;
  return psbt.inputs.map((fields) => {
    const final = finalOf(fields);
    items = checkCount('witness items', items + (final?.witness.length ?? 0));
    return final;
  });
}

export function finalFields({ scriptSig, witness }: Satisfaction): Field[] {
  const fields = scriptSig.length > 0 ? [field(INPUT.finalScriptSig, scriptSig)] : [];
  if (witness.length > 0) fields.push(field(INPUT.finalWitness, writeWitness(new ByteWriter(), witness).finish()));
  return fields;
}

/** Null unless every input has a satisfaction. */
export function signedTransaction(
  tx: Transaction,
  satisfactions: readonly (Satisfaction | null)[],
): Transaction | null {
  if (satisfactions.length === 0 || satisfactions.includes(null)) return null;
  return { ...tx, inputs: tx.inputs.map((input, index) => ({ ...input, ...satisfactions[index] })) };
}

/** The transaction of a finalised PSBT. It verifies nothing. */
export function extractTransaction(psbt: Psbt): Transaction | null {
  return signedTransaction(psbt.tx, finalsOf(psbt));
}

export function readOrigin(value: Uint8Array, taproot: boolean): { fingerprint: string; path: number[] } {
  const reader = new ByteReader(value, PSBT);
  if (taproot) reader.bytes(32 * reader.count(32));
  let fingerprint = 0;
  for (let at = 0; at < 4; at++) fingerprint = fingerprint * 256 + reader.byte();
  const path: number[] = [];
  while (reader.remaining > 0) path.push(reader.uint32());
  return { fingerprint: fingerprint.toString(16).padStart(8, '0'), path };
}

export function writeOrigin(writer: ByteWriter, fingerprint: string, path: readonly number[]): Uint8Array {
  const number = Number.parseInt(fingerprint, 16);
  for (let shift = 24; shift >= 0; shift -= 8) writer.byte((number >>> shift) & 0xff);
  for (const step of path) writer.uint32(step);
  return writer.peek();
}

export function originsOf(fields: readonly Field[], section: 'input' | 'output'): Origin[] {
  const { derivation, tapDerivation } = section === 'input' ? INPUT : OUTPUT;
  return fields
    .filter(({ type }) => type === derivation || type === tapDerivation)
    .map(({ type, key, value }) => ({ publicKey: key, ...readOrigin(value, type === tapDerivation) }));
}
