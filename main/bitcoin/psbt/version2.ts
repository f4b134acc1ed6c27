import { must } from '../../../shared/errors';
import { ByteReader, ByteWriter, damaged, EMPTY } from '../transaction/bytes';
import { LOCKTIME_THRESHOLD } from '../transaction/locks';
import {
  type Field,
  field,
  fieldValue,
  GLOBAL,
  INPUT,
  OUTPUT,
  PSBT,
  type Psbt,
  type Section,
  withoutFields,
} from './psbt';
import { isUnknown, RULES } from './rules';
import { writeMaps } from './serialize';
import { uint32Value } from './values';

function required(fields: readonly Field[], type: number): ByteReader {
  return new ByteReader(must(fieldValue(fields, type)), PSBT);
}

/** BIP-370: the highest lock of a kind that every locked input accepts, a height if either will do. */
function locktimeOf(global: readonly Field[], inputs: readonly Field[][]): number {
  const locks = inputs
    .map((fields) => ({
      height: uint32Value(fields, INPUT.requiredHeight),
      time: uint32Value(fields, INPUT.requiredTime),
    }))
    .filter(({ height, time }) => height !== undefined || time !== undefined);
  if (locks.length === 0) return uint32Value(global, GLOBAL.fallbackLocktime) ?? 0;
  for (const { height = 1, time = LOCKTIME_THRESHOLD } of locks) {
    if (height === 0 || height >= LOCKTIME_THRESHOLD || time < LOCKTIME_THRESHOLD) {
      throw damaged(PSBT, 'an input requires a locktime that is out of range');
    }
  }
  const kind = (['height', 'time'] as const).find((name) => locks.every((lock) => lock[name] !== undefined));
  if (!kind) throw damaged(PSBT, 'one input requires a height as the locktime, and another a time');
  return locks.reduce((highest, lock) => Math.max(highest, lock[kind] ?? 0), 0);
}

function validInVersion0(section: Section, fields: readonly Field[]): Field[] {
  return fields.filter((field) => isUnknown(section, field) || RULES[section].get(field.type)?.allowedIn.includes(0));
}

/** Freezes a version 2 PSBT, whose fields are already checked, into the one transaction that it describes now. */
export function fromVersion2(global: Field[], inputs: Field[][], outputs: Field[][]): Psbt {
  const tx = {
    version: required(global, GLOBAL.transactionVersion).uint32(),
    locktime: locktimeOf(global, inputs),
    inputs: inputs.map((fields) => ({
      txid: required(fields, INPUT.previousTxid).txid(),
      vout: required(fields, INPUT.outputIndex).uint32(),
      sequence: uint32Value(fields, INPUT.sequence) ?? 0xffffffff,
      scriptSig: EMPTY,
      witness: [],
    })),
    outputs: outputs.map((fields) => ({
      sats: required(fields, OUTPUT.amount).sats(),
      script: must(fieldValue(fields, OUTPUT.script)),
    })),
  };
  return {
    tx,
    global: validInVersion0('global', global).filter(({ type }) => type !== GLOBAL.version),
    inputs: inputs.map((fields) => validInVersion0('input', fields)),
    outputs: outputs.map((fields) => validInVersion0('output', fields)),
  };
}

/** The same frozen transaction as a binary PSBT of version 2, for a program that will not merge one of version 0. */
export function serializeVersion2({ tx, global, inputs, outputs }: Psbt): Uint8Array {
  const uint32 = (type: number, value: number): Field => field(type, new ByteWriter(4).uint32(value).finish());
  const count = (type: number, value: number): Field => field(type, new ByteWriter(9).compactSize(value).finish());
  const header = [
    uint32(GLOBAL.version, 2),
    uint32(GLOBAL.transactionVersion, tx.version),
    uint32(GLOBAL.fallbackLocktime, tx.locktime),
    count(GLOBAL.inputCount, tx.inputs.length),
    count(GLOBAL.outputCount, tx.outputs.length),
  ];
  return writeMaps([
    [...header, ...withoutFields(global, GLOBAL.version)],
    ...tx.inputs.map(({ txid, vout, sequence }, at) => [
      field(INPUT.previousTxid, new ByteWriter(32).txid(txid).finish()),
      uint32(INPUT.outputIndex, vout),
      uint32(INPUT.sequence, sequence),
      ...must(inputs[at]),
    ]),
    ...tx.outputs.map(({ sats, script }, at) => [
      field(OUTPUT.amount, new ByteWriter(8).uint64(sats).finish()),
      field(OUTPUT.script, script),
      ...must(outputs[at]),
    ]),
  ]).finish();
}
