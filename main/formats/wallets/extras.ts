/** What a wallet file holds beside the wallet: labels, which are taken, and the rest, which is named and left. */
import { count } from '../../../shared/words';
import { type FoundLabels, labelsOfWalletFile } from '../labels-of-wallets';
import type { Source } from '../source';
import { countOf, fieldOf, isObject, listOf } from '../text/json';

export interface Extras {
  labels: FoundLabels['records'];
  /** Each says what was left, and what follows from that. */
  left: string[];
}

const LEFT: [fields: string[], words: (size: number) => string][] = [
  [['psbts', 'pending_psbts'], (size) => `${count(size, 'unsent payment')}: export each as a PSBT, and import that`],
  [['transactions'], (size) => `${count(size, 'transaction')}: the history is read from the chain instead`],
  [['contacts'], (size) => count(size, 'contact')],
  [['invoices'], (size) => count(size, 'invoice')],
  [['payment_requests'], (size) => count(size, 'payment request')],
  [['ledgerPolicyHmacs'], (size) => `${count(size, 'Ledger registration')}: register the wallet again`],
  [['client', 'proprietary'], () => 'The other program’s own settings'],
];

/** Quorate looks this far past the last used address by itself. */
const USUAL_GAP = 1000;

function sizeOf(value: unknown): number {
  if (Array.isArray(value)) return value.length;
  return isObject(value) ? Object.keys(value).length : 0;
}

export function extrasOf({ json, raw }: Source, namedCosigners: number): Extras {
  // Liana keeps all of this in its one account.
  const holder = listOf(json, 'accounts')[0] ?? json;
  const { records, left } = labelsOfWalletFile(json, raw);
  for (const [fields, words] of LEFT) {
    const size = sizeOf(fieldOf(holder, ...fields));
    if (size > 0) left.push(words(size));
  }
  if (namedCosigners === 0 && listOf(json, 'devices').length > 0)
    left.push('The list of devices, which does not match the keys');
  if (fieldOf(json, 'purposeNodes', 'birthDate') !== undefined)
    left.push('Sparrow’s labels and birth date: export the labels from Sparrow');
  const gap = countOf(json, 'gap_limit') ?? 0;
  if (gap > USUAL_GAP && fieldOf(json, 'highest_index') === undefined) {
    left.push(`A gap limit of ${count(gap, 'address', 'addresses')}: if coins are missing, search deeper`);
  }
  return { labels: records, left };
}
