import type { Unit } from '../../../shared/amounts';
import type { InputOf } from '../../../shared/api';
import type { RecipientRow } from '../../../shared/api/files';
import { readAmountText } from '../../components';

type Recipients = InputOf<'spend.create'>['recipients'];

/** One recipient, as typed. */
export interface Entry {
  key: number;
  /** An address or a `bitcoin:` URI. */
  to: string;
  amount: string;
  unit: Unit;
  label: string;
  max: boolean;
  paysFee: boolean;
}

let nextKey = 0;

export function newEntry(unit: Unit, start: Partial<Entry> = {}): Entry {
  return { key: nextKey++, to: '', amount: '', unit, label: '', max: false, paysFee: false, ...start };
}

export function isBlank({ to, amount, label, max }: Entry): boolean {
  return !max && (to + amount + label).trim() === '';
}

/** Null while an entry is unfinished. Blank ones are left out, and the others keep their order. */
export function recipientsOf(entries: Entry[], batch: RecipientRow[]): Recipients | null {
  const recipients: Recipients = [];
  for (const entry of entries.filter((each) => !isBlank(each))) {
    const sats = entry.max ? 'max' : readAmountText(entry.amount, entry.unit).sats;
    if (sats === null || entry.to.trim() === '') return null;
    const label = entry.label.trim() || undefined;
    recipients.push({ to: entry.to.trim(), sats, label, paysFee: (entry.paysFee && !entry.max) || undefined });
  }
  return recipients.concat(batch.map(({ address, sats, label }) => ({ to: address, sats, label: label || undefined })));
}
