import type { PsbtField } from '../../../shared/api/payments';
import { toHex } from '../hash';
import { formatPath } from '../keys/path';
import { ByteWriter } from '../transaction/bytes';
import { outpointOf, serializeWithoutWitness } from '../transaction/transaction';
import { type Field, field, GLOBAL, INPUT, OUTPUT, PROPRIETARY, type Psbt, type Section } from './psbt';
import { RULES } from './rules';
import { finalOf, readOrigin, uint32Value, witnessUtxoOf } from './values';

/** Past this, a value is cut short: the view is for reading, and the exported file has every byte. */
const MAX_SHOWN_BYTES = 4096;

function shown(bytes: Uint8Array): string {
  if (bytes.length <= MAX_SHOWN_BYTES) return toHex(bytes);
  return `${toHex(bytes.subarray(0, MAX_SHOWN_BYTES))}… (${bytes.length} bytes in all)`;
}

function origin({ value }: Field, taproot: boolean): string {
  const { fingerprint, path } = readOrigin(value, taproot);
  const leaves = taproot ? value.subarray(0, value.length - 4 - 4 * path.length) : undefined;
  return `${fingerprint} ${formatPath(path)}${leaves && leaves.length > 1 ? `, leaf hashes ${shown(leaves)}` : ''}`;
}

const plainOrigin = (entry: Field): string => origin(entry, false);
const tapOrigin = (entry: Field): string => origin(entry, true);

const READERS: Record<Section, Partial<Record<number, (entry: Field) => string>>> = {
  global: { [GLOBAL.xpub]: plainOrigin },
  input: {
    [INPUT.witnessUtxo]: (entry) => {
      const output = witnessUtxoOf([entry]);
      return output ? `${output.sats} sats, script ${shown(output.script)}` : '';
    },
    [INPUT.sighashType]: (entry) => String(uint32Value([entry], entry.type)),
    [INPUT.derivation]: plainOrigin,
    [INPUT.tapDerivation]: tapOrigin,
    [INPUT.finalWitness]: (entry) =>
      entry.value.length > MAX_SHOWN_BYTES
        ? shown(entry.value)
        : (finalOf([entry])?.witness ?? []).map((item) => toHex(item) || '(empty)').join(' '),
  },
  output: { [OUTPUT.derivation]: plainOrigin, [OUTPUT.tapDerivation]: tapOrigin },
};

function nameOf(section: Section, type: number): string {
  if (type === PROPRIETARY) return 'Proprietary';
  const name = RULES[section].get(type)?.name;
  if (!name) return 'Unknown';
  const prefix = { global: 'GLOBAL', input: 'IN', output: 'OUT' }[section];
  return `PSBT_${prefix}_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

function rows(section: Section, title: string, summary: string, fields: readonly Field[]): PsbtField[] {
  const listed = fields.map((entry) => ({
    section: title,
    name: nameOf(section, entry.type),
    keyHex: shown(new ByteWriter().compactSize(entry.type).bytes(entry.key).peek()),
    value: READERS[section][entry.type]?.(entry) ?? shown(entry.value),
  }));
  return [{ section: title, name: 'In the transaction', keyHex: '', value: summary }, ...listed];
}

/** Every field, the unknown ones too. Inputs and outputs count from 1, as they do in findings. */
export function listFields({ tx, global, inputs, outputs }: Psbt): PsbtField[] {
  const unsigned = field(GLOBAL.unsignedTransaction, serializeWithoutWitness(tx));
  return [
    ...rows('global', 'Global', `version ${tx.version}, locktime ${tx.locktime}`, [unsigned, ...global]),
    ...tx.inputs.flatMap((input, index) => {
      const summary = `${outpointOf(input)}, sequence 0x${input.sequence.toString(16).padStart(8, '0')}`;
      return rows('input', `Input ${index + 1}`, summary, inputs[index] ?? []);
    }),
    ...tx.outputs.flatMap(({ sats, script }, index) =>
      rows('output', `Output ${index + 1}`, `${sats} sats, script ${shown(script)}`, outputs[index] ?? []),
    ),
  ];
}
