import { EMPTY, type Subject } from '../transaction/bytes';
import type { Transaction } from '../transaction/transaction';

/** One key and value, kept as bytes, so that a field that we do not know passes through unchanged. */
export interface Field {
  type: number;
  /** The key's data, without its type. */
  key: Uint8Array;
  value: Uint8Array;
}

/** Always version 0 in shape: what version 2 spreads over its fields is gathered into `tx`. */
export interface Psbt {
  /** Unsigned. */
  tx: Transaction;
  /** Without the transaction. */
  global: Field[];
  inputs: Field[][];
  outputs: Field[][];
}

export type Section = 'global' | 'input' | 'output';

export const PSBT: Subject = { code: 'bad-psbt', name: 'PSBT' };
export const MAGIC = Uint8Array.of(0x70, 0x73, 0x62, 0x74, 0xff);
export const PROPRIETARY = 0xfc;

export const GLOBAL = {
  unsignedTransaction: 0x00,
  xpub: 0x01,
  transactionVersion: 0x02,
  fallbackLocktime: 0x03,
  inputCount: 0x04,
  outputCount: 0x05,
  modifiable: 0x06,
  signedMessage: 0x09,
  version: 0xfb,
} as const;

export const INPUT = {
  previousTransaction: 0x00,
  witnessUtxo: 0x01,
  partialSignature: 0x02,
  sighashType: 0x03,
  redeemScript: 0x04,
  witnessScript: 0x05,
  derivation: 0x06,
  finalScriptSig: 0x07,
  finalWitness: 0x08,
  previousTxid: 0x0e,
  outputIndex: 0x0f,
  sequence: 0x10,
  requiredTime: 0x11,
  requiredHeight: 0x12,
  tapKeySignature: 0x13,
  tapScriptSignature: 0x14,
  tapLeafScript: 0x15,
  tapDerivation: 0x16,
  tapInternalKey: 0x17,
  tapMerkleRoot: 0x18,
  musigParticipants: 0x1a,
  musigNonce: 0x1b,
  musigShare: 0x1c,
} as const;

export const OUTPUT = {
  redeemScript: 0x00,
  witnessScript: 0x01,
  derivation: 0x02,
  amount: 0x03,
  script: 0x04,
  tapInternalKey: 0x05,
  tapTree: 0x06,
  tapDerivation: 0x07,
  musigParticipants: 0x08,
} as const;

/** The input fields that hold signatures. */
export const SIGNATURE_TYPES: readonly number[] = [
  INPUT.partialSignature,
  INPUT.tapKeySignature,
  INPUT.tapScriptSignature,
  INPUT.finalScriptSig,
  INPUT.finalWitness,
];

export function field(type: number, value: Uint8Array, key: Uint8Array = EMPTY): Field {
  return { type, key, value };
}

export function fieldValue(fields: readonly Field[], type: number): Uint8Array | undefined {
  return fields.find((candidate) => candidate.type === type)?.value;
}

export function fieldsOf(fields: readonly Field[], type: number): Field[] {
  return fields.filter((candidate) => candidate.type === type);
}

export function withoutFields(fields: readonly Field[], ...types: number[]): Field[] {
  return fields.filter((candidate) => !types.includes(candidate.type));
}

/** What makes a field unique within its map. */
export function fieldId({ type, key }: Field): string {
  return `${type}:${Buffer.from(key.buffer, key.byteOffset, key.length).toString('latin1')}`;
}

/** `fields`, and those of `more` whose keys it lacks. */
export function withNewFields(fields: readonly Field[], more: readonly Field[]): Field[] {
  if (more.length === 0) return [...fields];
  const present = new Set(fields.map(fieldId));
  return fields.concat(more.filter((candidate) => !present.has(fieldId(candidate))));
}

export function emptyPsbt(tx: Transaction): Psbt {
  return { tx, global: [], inputs: tx.inputs.map(() => []), outputs: tx.outputs.map(() => []) };
}
