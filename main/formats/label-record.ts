/** One BIP-329 record. */
import { isObject } from './text/json';
import { tidyText } from './text/tidy';

export interface LabelRecord {
  type: string;
  ref: string;
  label?: string | undefined;
  spendable?: boolean | undefined;
  [unused: string]: unknown;
}

const MAX_RECORD_DEPTH = 20;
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

function nestsDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, depth - 1));
}

/** The record, or what is wrong with it. */
export function recordOf(value: unknown): LabelRecord | string {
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
