import { must, QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import { hash256, toHex } from '../hash';
import { ByteReader, ByteWriter, EMPTY, equalBytes, type Subject } from './bytes';

export interface TxInput {
  /** As people and nodes spell it, which is the reverse of its bytes on the wire. */
  txid: string;
  vout: number;
  sequence: number;
  scriptSig: Uint8Array;
  witness: Uint8Array[];
}

export interface TxOutput {
  sats: number;
  script: Uint8Array;
}

export interface Transaction {
  version: number;
  locktime: number;
  inputs: TxInput[];
  outputs: TxOutput[];
}

export const TRANSACTION: Subject = { code: 'bad-transaction', name: 'transaction' };
export const NULL_TXID = '0'.repeat(64);

const MIN_INPUT_BYTES = 41;
const MIN_OUTPUT_BYTES = 9;

/**
 * An item takes far more memory than its few bytes in a file, so counts have limits of their own. No block can
 * hold more inputs than this, nor more outputs with an address.
 */
const MAX_COUNTS = { inputs: 25_000, outputs: 35_000, 'witness items': 400_000, fields: 250_000 };

export function checkCount(what: keyof typeof MAX_COUNTS, count: number): number {
  if (count <= MAX_COUNTS[what]) return count;
  const limit = MAX_COUNTS[what].toLocaleString('en-US');
  throw new QuorateError('too-large', `A PSBT or transaction may have at most ${limit} ${what}, and this has more.`, {
    details: { limit: MAX_COUNTS[what] },
  });
}

export function readOutput(reader: ByteReader): TxOutput {
  return { sats: reader.sats(), script: reader.sizedBytes() };
}

export function readWitness(reader: ByteReader, itemsBefore = 0): Uint8Array[] {
  const count = reader.count(1);
  checkCount('witness items', itemsBefore + count);
  const witness: Uint8Array[] = [];
  for (let item = 0; item < count; item++) witness.push(reader.sizedBytes());
  return witness;
}

/** Only a PSBT's transaction is read `withoutWitness`: there, a zero after the version means "no inputs". */
export function readTransaction(reader: ByteReader, { withoutWitness = false } = {}): Transaction {
  const version = reader.uint32();
  let inputCount = reader.count(MIN_INPUT_BYTES);
  const segwit = inputCount === 0 && !withoutWitness;
  if (segwit) {
    if (reader.byte() !== 1) reader.fail('it has no inputs');
    inputCount = reader.count(MIN_INPUT_BYTES);
  }
  checkCount('inputs', inputCount);
  const inputs: TxInput[] = [];
  for (let index = 0; index < inputCount; index++) {
    const txid = reader.txid();
    inputs.push({
      txid,
      vout: reader.uint32(),
      scriptSig: reader.sizedBytes(),
      sequence: reader.uint32(),
      witness: [],
    });
  }
  const outputCount = checkCount('outputs', reader.count(MIN_OUTPUT_BYTES));
  const outputs: TxOutput[] = [];
  for (let index = 0; index < outputCount; index++) outputs.push(readOutput(reader));
  if (segwit) {
    let items = 0;
    for (const input of inputs) {
      input.witness = readWitness(reader, items);
      items += input.witness.length;
    }
    if (items === 0) reader.fail('it announces witnesses and has none');
  }
  const locktime = reader.uint32();
  reader.end();
  return { version, locktime, inputs, outputs };
}

export function parseTransaction(bytes: Uint8Array): Transaction {
  checkSize('transaction', bytes.length);
  return readTransaction(new ByteReader(bytes, TRANSACTION));
}

export function writeOutput(writer: ByteWriter, output: TxOutput): ByteWriter {
  return writer.uint64(output.sats).sizedBytes(output.script);
}

export function writeWitness(writer: ByteWriter, witness: readonly Uint8Array[]): ByteWriter {
  writer.compactSize(witness.length);
  for (const item of witness) writer.sizedBytes(item);
  return writer;
}

function write(tx: Transaction, segwit: boolean): ByteWriter {
  const writer = new ByteWriter(16 + 48 * (tx.inputs.length + tx.outputs.length)).uint32(tx.version);
  if (segwit) writer.byte(0).byte(1);
  writer.compactSize(tx.inputs.length);
  for (const input of tx.inputs) {
    writer.txid(input.txid).uint32(input.vout).sizedBytes(input.scriptSig).uint32(input.sequence);
  }
  writer.compactSize(tx.outputs.length);
  for (const output of tx.outputs) writeOutput(writer, output);
  if (segwit) for (const input of tx.inputs) writeWitness(writer, input.witness);
  return writer.uint32(tx.locktime);
}

export function hasWitness(tx: Transaction): boolean {
  return tx.inputs.some((input) => input.witness.length > 0);
}

export function serializeTransaction(tx: Transaction): Uint8Array {
  return write(tx, hasWitness(tx)).finish();
}

export function serializeWithoutWitness(tx: Transaction): Uint8Array {
  return write(tx, false).finish();
}

export function txidOf(tx: Transaction): string {
  return toHex(hash256(write(tx, false).peek()).reverse());
}

/** Compares all that a txid covers, which is quicker than hashing it twice. */
export function hasSameTxid(a: Transaction, b: Transaction): boolean {
  const alike = <T>(these: T[], those: T[], same: (x: T, y: T) => boolean): boolean =>
    these.length === those.length && these.every((item, at) => same(item, must(those[at])));
  return (
    a.version === b.version &&
    a.locktime === b.locktime &&
    alike(a.outputs, b.outputs, (x, y) => x.sats === y.sats && equalBytes(x.script, y.script)) &&
    alike(
      a.inputs,
      b.inputs,
      (x, y) =>
        x.txid === y.txid && x.vout === y.vout && x.sequence === y.sequence && equalBytes(x.scriptSig, y.scriptSig),
    )
  );
}

export function unsignedOf(tx: Transaction): Transaction {
  return { ...tx, inputs: tx.inputs.map((input) => ({ ...input, scriptSig: EMPTY, witness: [] })) };
}

export function outpointOf({ txid, vout }: { txid: string; vout: number }): string {
  return `${txid}:${vout}`;
}

export function isCoinbase(tx: Transaction): boolean {
  const [first] = tx.inputs;
  return tx.inputs.length === 1 && first?.txid === NULL_TXID && first.vout === 0xffffffff;
}
