/** Label files: BIP-329, with one JSON record to a line, and what other wallets keep their labels in. */
import { QuorateError } from '../../shared/errors';
import { checkSize } from '../../shared/limits';
import type { Content } from './content';
import { type LabelRecord, recordOf } from './label-record';
import { labelsOfWalletFile, looksLikeElectrumLabels } from './labels-of-wallets';
import { decodeWriting, filledLines } from './text/decode';
import { findJson, isObject, parseJson } from './text/json';
import { tidyText } from './text/tidy';

export { canonicalRef, type LabelRecord, labelId, refProblem } from './label-record';

/** What fits in memory at once; a wallet with this many coins and payments is far past what one person manages. */
const MAX_RECORDS = 500_000;
const MAX_RECORD_LENGTH = 65_536;
const MAX_NAMED_LINES = 10;

export function looksLikeLabels(head: string): boolean {
  return looksLikeElectrumLabels(head) || (/["“]type["”]\s*:/.test(head) && /["“]ref["”]\s*:/.test(head));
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

/** The one object that makes up a wallet file, or Electrum's export; null for BIP-329's records. */
function wholeObjectIn(text: string): unknown {
  const head = text.slice(0, 1000);
  const isWalletFile = /"(?:labels|accounts|wallet_type|descriptor|recv_descriptor)"\s*:/.test(text);
  if (!looksLikeElectrumLabels(head) && (!isWalletFile || /^[^{]*\{[^{]*"ref"\s*:/.test(head))) return null;
  const json = findJson(text, tidyText(text));
  return isObject(json) && !('ref' in json) ? json : null;
}

export function readLabels(content: Content): { records: Iterable<LabelRecord>; notes: string[] } {
  checkSize('table', content.length);
  const { text, notes } = decodeWriting(content);
  const json = wholeObjectIn(text);
  if (!json) return { records: recordsOf(text), notes };
  const { records, left } = labelsOfWalletFile(
    looksLikeElectrumLabels(text.slice(0, 1000)) ? { labels: json } : json,
    text,
  );
  if (records.length === 0)
    throw new QuorateError('bad-labels', 'Nothing was imported: this file holds no label that Quorate can use.');
  return { records, notes: [...notes, ...left.map((what) => `Not taken: ${what}.`)] };
}

export function writeLabels(records: Iterable<LabelRecord>): string {
  return Array.from(records, (record) => `${JSON.stringify(record)}\n`).join('');
}
