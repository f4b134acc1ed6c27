/** Labels and frozen coins as Electrum, Specter and Liana keep them, turned into BIP-329 records. */
import { count } from '../../shared/words';
import { type LabelRecord, recordOf } from './label-record';
import { fieldOf, isObject, type JsonObject, listOf, parseJson } from './text/json';

export interface FoundLabels {
  records: LabelRecord[];
  /** What could not be turned into a record. */
  left: string[];
}

const ADDRESS = /^(?:(?:bc|tb|bcrt)1[0-9a-z]{8,87}|[123mn][0-9a-z]{25,34})$/i;

/** Electrum's export is one object, from each txid or address to its label. */
export function looksLikeElectrumLabels(head: string): boolean {
  const [, first = ''] =
    /^[^{]{0,400}\{\s*(?:["“][0-9a-f]{10}["”]\s*:\s*["“].*\s*){0,9}["“]([\w:]{26,90})["”]\s*:\s*(?:["“]|null)/.exec(
      head,
    ) ?? [];
  return typeOf(first) !== null;
}

function typeOf(ref: string): string | null {
  if (/^[0-9a-f]{64}$/i.test(ref)) return 'tx';
  if (/^[0-9a-f]{64}:\d+$/i.test(ref)) return 'output';
  return ADDRESS.test(ref) ? 'addr' : null;
}

/** Electrum appends each change to its file as a JSON patch, so the newest labels are not in the first object. */
function patchesIn(raw: string): JsonObject[] {
  const values = /\},\s*\{\s*"(?:op|path)"/.test(raw) ? parseJson(`[${raw}]`) : undefined;
  return Array.isArray(values) ? values.slice(1).filter(isObject) : [];
}

function entriesOf(json: unknown, field: string, patches: JsonObject[]): Map<string, unknown> {
  const asMap = (value: unknown): Map<string, unknown> => {
    if (Array.isArray(value)) return new Map(value.map((item) => [String(item), true]));
    return new Map(isObject(value) ? Object.entries(value) : []);
  };
  let entries = asMap(fieldOf(json, field));
  for (const { op, path, value } of patches) {
    const [, name, key] = typeof path === 'string' ? path.split('/') : [];
    if (name !== field) continue;
    if (key === undefined) entries = asMap(value);
    else if (op === 'remove') entries.delete(key);
    else entries.set(key, value);
  }
  return entries;
}

function* candidatesIn(json: unknown, patches: JsonObject[]): Generator<unknown> {
  const listed = fieldOf(listOf(json, 'accounts')[0] ?? json, 'labels');
  if (Array.isArray(listed)) yield* listed;
  for (const [key, value] of Array.isArray(listed) ? [] : entriesOf(json, 'labels', patches)) {
    // Specter lists the addresses of each label; Electrum gives the label of each address or transaction.
    if (Array.isArray(value)) yield* key ? value.map((ref) => ({ type: 'addr', ref, label: key })) : [];
    else if (value !== '' && value !== null) yield { type: typeOf(key), ref: key, label: value };
  }
  for (const field of ['frozen_coins', 'frozen_utxo']) {
    for (const [ref, frozen] of entriesOf(json, field, patches))
      if (frozen === true) yield { type: 'output', ref, spendable: false };
  }
}

/** `raw` is the whole file. */
export function labelsOfWalletFile(json: unknown, raw: string): FoundLabels {
  const patches = patchesIn(raw);
  const all = Array.from(candidatesIn(json, patches), recordOf);
  const records = all.filter((record) => typeof record !== 'string');
  const left: string[] = [];
  if (records.length < all.length) {
    left.push(`${count(all.length - records.length, 'label')} of something that is no address, transaction or coin`);
  }
  const frozen = entriesOf(json, 'frozen_addresses', patches).size;
  if (frozen > 0)
    left.push(`The freezing of ${count(frozen, 'address', 'addresses')}: freeze the coins there after the scan`);
  return { records, left };
}
