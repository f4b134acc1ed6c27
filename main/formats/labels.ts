/** BIP-329 label files: one JSON record to a line. */
import { QuorateError } from '../../shared/errors';
import { checkSize } from '../../shared/limits';
import type { Content } from './content';
import { decodeWriting, filledLines } from './text/decode';
import { isObject, parseJson } from './text/json';
import { tidyText } from './text/tidy';

export interface LabelRecord {
  type: string;
  ref: string;
  label?: string | undefined;
  spendable?: boolean | undefined;
  [unused: string]: unknown;
}

/** What fits in memory at once; a wallet with this many coins and payments is far past what one person manages. */
const MAX_RECORDS = 500_000;
const MAX_RECORD_LENGTH = 65_536;
const MAX_RECORD_DEPTH = 20;
const MAX_NAMED_LINES = 10;
const TXID = { pattern: /^[0-9a-f]{64}$/, what: 'a transaction id' };
const OUTPOINT = { pattern: /^[0-9a-f]{64}:\d{1,10}$/, what: 'TXID:INDEX' };
const REFERENCES = new Map([
  ['tx', TXID],
  ['input', OUTPOINT],
  ['output', OUTPOINT],
  ['addr', { pattern: /^[0-9A-Za-z]{14,120}$/, what: 'an address' }],
]);
const TYPES = [...REFERENCES.keys(), 'pubkey', 'xpub', 'spscan'];

export function labelId(type: string, ref: string): string {
  return `${type}:${ref}`;
}

/** Hex and bech32 mean the same in capitals; base58 does not. */
export function canonicalRef(type: string, ref: string): string {
  const caseless = type === 'addr' ? /^(?:bc|tb|bcrt)1/i.test(ref) : REFERENCES.has(type);
  return caseless ? ref.trim().toLowerCase() : ref.trim();
}

/** Why `ref` cannot be a reference of this type, or null. Types that Quorate does not use are not judged. */
export function refProblem(type: string, ref: string): string | null {
  const form = REFERENCES.get(type);
  return form && !form.pattern.test(ref) ? `its "ref" is not ${form.what}` : null;
}

export function looksLikeLabels(head: string): boolean {
  return /["“]type["”]\s*:/.test(head) && /["“]ref["”]\s*:/.test(head);
}

function nestsDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, depth - 1));
}

/** The record, or what is wrong with it. */
function recordOf(value: unknown): LabelRecord | string {
  if (!isObject(value)) return 'it is not a JSON record';
  const { type: statedType, ref: statedRef, label, spendable: statedSpendable, ...unused } = value;
  if (typeof statedType !== 'string' || !statedType.trim()) return 'it has no "type"';
  if (typeof statedRef !== 'string' || !statedRef.trim()) return 'it has no "ref"';
  if (nestsDeeperThan(value, MAX_RECORD_DEPTH)) return 'it is nested too deeply';
  const plainType = tidyText(statedType).replace(/\W/g, '').toLowerCase();
  const type = TYPES.includes(plainType) ? plainType : statedType;
  const record: LabelRecord = { type, ref: canonicalRef(type, statedRef) };
  if (typeof label === 'string' || typeof label === 'number') record.label = String(label).normalize('NFC');
  else if (label !== undefined && label !== null) return 'its "label" is not text';
  // Some wallets write "false" in quotes, as the BIP once did; taking that for true would unfreeze a coin.
  const spendable = typeof statedSpendable === 'object' ? statedSpendable : String(statedSpendable).toLowerCase();
  if (spendable === 'true' || spendable === 'false') record.spendable = spendable === 'true';
  else if (statedSpendable !== undefined && statedSpendable !== null) return 'its "spendable" is not true or false';
  return refProblem(type, record.ref) ?? { ...record, ...unused };
}

function* valuesOf(text: string): Generator<{ place: string; value: unknown }> {
  const list = text.trimStart().startsWith('[') ? parseJson(text) : undefined;
  if (Array.isArray(list)) {
    for (const [index, value] of list.entries()) yield { place: `Record ${index + 1}`, value };
    return;
  }
  let started = false;
  for (const { line, text: row } of filledLines(text)) {
    const isTitle = !started && line <= 20 && !row.includes('{');
    if (isTitle || /^(?:```|\/\/|#)/.test(row)) continue;
    started = true;
    if (row.length > MAX_RECORD_LENGTH) {
      throw new QuorateError('too-large', `A label record may be at most 64 KiB, and line ${line} is longer.`);
    }
    yield { place: `Line ${line}`, value: parseJson(row) ?? parseJson(tidyText(row).replace(/,\s*(\}?)$/, '$1')) };
  }
}

/** Yields the records one at a time, so that a caller can pause. It throws at the end if any line was bad. */
function* recordsOf(text: string): Generator<LabelRecord> {
  const problems: string[] = [];
  let count = 0;
  for (const { place, value } of valuesOf(text)) {
    if (++count > MAX_RECORDS) throw new QuorateError('too-large', `A label file may hold ${MAX_RECORDS} records.`);
    const record = recordOf(value);
    if (typeof record !== 'string') yield record;
    else if (problems.push(`${place}: ${record}.`) === MAX_NAMED_LINES) break;
  }
  if (count === 0 && text.trim()) problems.push('It holds no BIP-329 record.');
  if (problems.length > 0) {
    throw new QuorateError('bad-labels', `Nothing was imported from this label file. ${problems.join(' ')}`);
  }
}

export function readLabels(content: Content): { records: Iterable<LabelRecord>; notes: string[] } {
  checkSize('table', content.length);
  const { text, notes } = decodeWriting(content);
  return { records: recordsOf(text), notes };
}

export function writeLabels(records: Iterable<LabelRecord>): string {
  return Array.from(records, (record) => `${JSON.stringify(record)}\n`).join('');
}
