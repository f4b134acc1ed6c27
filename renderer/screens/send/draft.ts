import { btcText, type Unit } from '../../../shared/amounts';
import type { InputOf } from '../../../shared/api';
import type { RecipientRow } from '../../../shared/api/files';
import { readAmountText } from '../../components';
import type { SendDraft } from '../../state/navigation';
import type { FeeChoice } from './fee-picker';
import type { Note } from './options';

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

/** All that the Send screen holds. */
export interface SendForm {
  entries: Entry[];
  batch: RecipientRow[];
  fee: FeeChoice | undefined;
  coins: string[];
  pathIndex: number | undefined;
  note: Note;
  label: string | undefined;
  editing: string | undefined;
}

/** More than this many are shown as a list, not as fields. */
const MAX_COPIED_ENTRIES = 20;

export function newForm(unit: Unit, { text = '', sweep = false, coins = [], copy, editing }: SendDraft): SendForm {
  const rows = copy?.rows ?? [];
  const alone = rows.length === 1;
  const copied = rows.map(({ address, sats, label }) =>
    newEntry(unit, {
      to: address,
      amount: unit === 'btc' ? btcText(sats) : String(sats),
      label: (alone && copy?.label) || label,
    }),
  );
  const many = rows.length > MAX_COPIED_ENTRIES;
  const rate = editing?.feeRateSatPerVb;
  return {
    entries: many ? [] : copied.length > 0 ? copied : [newEntry(unit, { to: text, max: sweep })],
    batch: many ? rows : [],
    fee: rate ? { speed: null, text: String(rate) } : undefined,
    coins,
    pathIndex: editing?.pathIndex,
    note: copy?.dataHex ? { text: copy.dataHex, as: 'hex' } : { text: '', as: 'text' },
    label: (!alone && copy?.label) || undefined,
    editing: editing?.id,
  };
}
