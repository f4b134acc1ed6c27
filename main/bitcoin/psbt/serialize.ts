import { ByteWriter, compactSizeLength, toBase64 } from '../transaction/bytes';
import { serializeWithoutWitness } from '../transaction/transaction';
import { type Field, field, GLOBAL, MAGIC, type Psbt } from './psbt';

/** The most that a field's type and two lengths can add to it. */
const FIELD_OVERHEAD_BYTES = 19;

function write(psbt: Psbt): ByteWriter {
  const global = [field(GLOBAL.unsignedTransaction, serializeWithoutWitness(psbt.tx)), ...psbt.global];
  return writeMaps([global, ...psbt.inputs, ...psbt.outputs]);
}

export function writeMaps(maps: Field[][]): ByteWriter {
  let bytes = MAGIC.length + maps.length;
  for (const fields of maps)
    for (const { key, value } of fields) bytes += FIELD_OVERHEAD_BYTES + key.length + value.length;

  const writer = new ByteWriter(bytes).bytes(MAGIC);
  for (const fields of maps) {
    // Small devices read as a stream, and expect a coin before its scripts, as Bitcoin Core writes them.
    for (const { type, key, value } of [...fields].sort((a, b) => a.type - b.type)) {
      writer.compactSize(compactSizeLength(type) + key.length).compactSize(type);
      writer.bytes(key).sizedBytes(value);
    }
    writer.byte(0);
  }
  return writer;
}

/** Version 0, which every signer reads. */
export function serializePsbt(psbt: Psbt): Uint8Array {
  return write(psbt).finish();
}

export function psbtToBase64(psbt: Psbt): string {
  return toBase64(write(psbt).peek());
}
