import { must, QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import { ByteReader, compactSizeLength, equalBytes } from '../transaction/bytes';
import { checkCount, readTransaction } from '../transaction/transaction';
import { type Field, fieldId, fieldValue, GLOBAL, MAGIC, PSBT, type Psbt, type Section, withoutFields } from './psbt';
import { checkFields } from './rules';
import { uint32Value } from './values';
import { fromVersion2 } from './version2';

/** Up to this many fields, comparing each pair is quicker than hashing their keys. */
const FEW_FIELDS = 24;

export function isPsbt(bytes: Uint8Array): boolean {
  return equalBytes(bytes.subarray(0, MAGIC.length), MAGIC);
}

function hasDuplicate(fields: readonly Field[]): boolean {
  if (fields.length > FEW_FIELDS) return new Set(fields.map(fieldId)).size < fields.length;
  for (let at = 1; at < fields.length; at++) {
    const { type, key } = must(fields[at]);
    for (let before = 0; before < at; before++) {
      const other = must(fields[before]);
      if (other.type === type && equalBytes(other.key, key)) return true;
    }
  }
  return false;
}

class MapReader {
  private fieldCount = 0;

  constructor(private readonly reader: ByteReader) {}

  read(): Field[] {
    const { reader } = this;
    const fields: Field[] = [];
    for (let keyLength = reader.compactSize(); keyLength > 0; keyLength = reader.compactSize()) {
      checkCount('fields', ++this.fieldCount);
      const type = reader.compactSize();
      const dataLength = keyLength - compactSizeLength(type);
      if (dataLength < 0) reader.fail('a key is shorter than its type');
      fields.push({ type, key: reader.bytes(dataLength), value: reader.sizedBytes() });
    }
    // With two values for one key, we and a device could each believe a different one.
    if (hasDuplicate(fields)) reader.fail('a field appears twice');
    return fields;
  }

  readAll(section: Section, count: number, version: number): Field[][] {
    if (count > this.reader.remaining) this.reader.fail(`it states more ${section}s than it holds`);
    checkCount(section === 'input' ? 'inputs' : 'outputs', count);
    return Array.from({ length: count }, (_, index) => {
      const fields = this.read();
      checkFields(section, fields, version, `${section} ${index + 1}`);
      return fields;
    });
  }
}

function countIn(global: readonly Field[], type: number): number {
  return new ByteReader(must(fieldValue(global, type)), PSBT).compactSize();
}

/** Reads a binary PSBT of version 0 or 2. It checks the form alone: nothing in the result is verified. */
export function parsePsbt(bytes: Uint8Array, { padded = false } = {}): Psbt {
  checkSize('transaction', bytes.length);
  const reader = new ByteReader(bytes, PSBT);
  if (!isPsbt(bytes)) reader.fail('it does not start as one');
  reader.bytes(MAGIC.length);
  const maps = new MapReader(reader);
  const global = maps.read();
  const version = uint32Value(global, GLOBAL.version) ?? 0;
  if (version !== 0 && version !== 2) {
    throw new QuorateError(PSBT.code, `This PSBT has version ${version}. Export it as version 0 or 2.`);
  }
  checkFields('global', global, version, 'its header');

  const unsigned = fieldValue(global, GLOBAL.unsignedTransaction);
  const tx = unsigned && readTransaction(new ByteReader(unsigned, PSBT), { withoutWitness: true });
  if (tx?.inputs.some((input) => input.scriptSig.length > 0)) reader.fail('its unsigned transaction holds a signature');
  const inputs = maps.readAll('input', tx?.inputs.length ?? countIn(global, GLOBAL.inputCount), version);
  const outputs = maps.readAll('output', tx?.outputs.length ?? countIn(global, GLOBAL.outputCount), version);
  // A PSBT may itself end in zeros, so only parsing can tell where padding starts.
  if (padded && reader.bytes(reader.remaining).some((byte) => byte !== 0)) reader.fail('other data follows its end');
  reader.end();
  if (!tx) return fromVersion2(global, inputs, outputs);
  return { tx, global: withoutFields(global, GLOBAL.unsignedTransaction), inputs, outputs };
}

/** Of a binary PSBT that `parsePsbt` has accepted. */
export function psbtVersionOf(bytes: Uint8Array): number {
  const reader = new ByteReader(bytes, PSBT);
  reader.bytes(MAGIC.length);
  return uint32Value(new MapReader(reader).read(), GLOBAL.version) ?? 0;
}
