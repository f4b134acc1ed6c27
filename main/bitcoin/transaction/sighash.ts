import { createHash, type Hash } from 'node:crypto';
import { must } from '../../../shared/errors';
import { hash256, sha256, taggedHash } from '../hash';
import { ByteWriter, compactSizeLength } from './bytes';
import { serializeWithoutWitness, type Transaction, type TxOutput, unsignedOf, writeOutput } from './transaction';

export const SIGHASH_DEFAULT = 0;
export const SIGHASH_ALL = 1;

const OUTPOINT_BYTES = 36;
const BLANK_INPUT_BYTES = 41;

function digest<T>(items: readonly T[], write: (writer: ByteWriter, item: T) => void): Uint8Array {
  const writer = new ByteWriter();
  for (const item of items) write(writer, item);
  return sha256(writer.peek());
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

/**
 * The digests that signatures sign. What all inputs share is hashed once, so that segwit and taproot take linear
 * time. Only ALL and DEFAULT exist here: a signature of another type can be neither made nor accepted.
 */
export class Sighasher {
  /** The legacy digest's state after the bytes before one input, which the next input starts from. */
  private legacyPrefix: { hash: Hash; length: number } | undefined;

  constructor(
    readonly tx: Transaction,
    /** What each input spends, where that is known. */
    readonly spent: readonly (TxOutput | null)[],
  ) {}

  private readonly blank = once(() => serializeWithoutWitness(unsignedOf(this.tx)));

  private readonly shared = once(() => ({
    outpoints: digest(this.tx.inputs, (writer, input) => writer.txid(input.txid).uint32(input.vout)),
    sequences: digest(this.tx.inputs, (writer, input) => writer.uint32(input.sequence)),
    outputs: digest(this.tx.outputs, writeOutput),
  }));

  private readonly segwitParts = once(() => {
    const { outpoints, sequences, outputs } = this.shared();
    return {
      head: new ByteWriter().uint32(this.tx.version).bytes(sha256(outpoints)).bytes(sha256(sequences)).finish(),
      tail: new ByteWriter().bytes(sha256(outputs)).uint32(this.tx.locktime).uint32(SIGHASH_ALL).finish(),
    };
  });

  private readonly taprootPart = once(() => {
    const { outpoints, sequences, outputs } = this.shared();
    const writer = new ByteWriter().uint32(this.tx.version).uint32(this.tx.locktime).bytes(outpoints);
    writer.bytes(digest(this.spent, (into, output) => into.uint64(must(output).sats)));
    writer.bytes(digest(this.spent, (into, output) => into.sizedBytes(must(output).script)));
    return writer.bytes(sequences).bytes(outputs).finish();
  });

  /** A taproot digest covers what every input spends, so there is none until all of that is known. */
  readonly knowsAllSpent = once(() => this.spent.every((output) => output !== null));

  /** The algorithm itself hashes the whole transaction for each input; only the part before the input is saved. */
  legacy(index: number, scriptCode: Uint8Array): Uint8Array {
    const blank = this.blank();
    const scriptAt = 4 + compactSizeLength(this.tx.inputs.length) + index * BLANK_INPUT_BYTES + OUTPOINT_BYTES;
    if (!this.legacyPrefix || this.legacyPrefix.length > scriptAt) {
      this.legacyPrefix = { hash: createHash('sha256'), length: 0 };
    }
    this.legacyPrefix.hash.update(blank.subarray(this.legacyPrefix.length, scriptAt));
    this.legacyPrefix.length = scriptAt;
    const hash = this.legacyPrefix.hash.copy();
    hash.update(new ByteWriter().sizedBytes(scriptCode).peek()).update(blank.subarray(scriptAt + 1));
    return sha256(hash.update(Uint8Array.of(SIGHASH_ALL, 0, 0, 0)).digest());
  }

  /** BIP-143. */
  segwit(index: number, scriptCode: Uint8Array): Uint8Array {
    const input = must(this.tx.inputs[index]);
    const { head, tail } = this.segwitParts();
    const writer = new ByteWriter(200 + scriptCode.length).bytes(head).txid(input.txid).uint32(input.vout);
    writer.sizedBytes(scriptCode).uint64(must(this.spent[index]).sats).uint32(input.sequence);
    return hash256(writer.bytes(tail).peek());
  }

  /** BIP-341 for the key path, where `leafHash` is null; BIP-342 for a script. */
  taproot(index: number, leafHash: Uint8Array | null, type: typeof SIGHASH_DEFAULT | typeof SIGHASH_ALL): Uint8Array {
    const writer = new ByteWriter().byte(0).byte(type).bytes(this.taprootPart());
    writer.byte(leafHash ? 2 : 0).uint32(index);
    if (leafHash) writer.bytes(leafHash).byte(0).uint32(0xffffffff);
    return taggedHash('TapSighash', writer.peek());
  }
}
