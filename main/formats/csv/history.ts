import { btcText } from '../../../shared/amounts';
import type { HistoryEntry } from '../../../shared/api/chain';
import { textCell } from './rows';

const COLUMNS: [heading: string, cell: (entry: HistoryEntry) => string | number][] = [
  ['Date (UTC)', ({ time }) => new Date(time * 1000).toISOString().slice(0, 19).replace('T', ' ')],
  ['Transaction id', ({ txid }) => txid],
  ['Type', ({ kind }) => kind],
  ['Net amount (BTC)', ({ netSats }) => btcText(netSats)],
  ['Net amount (sats)', ({ netSats }) => netSats],
  ['Fee (sats)', ({ feeSats }) => feeSats ?? ''],
  ['Balance (sats)', ({ balanceAfterSats }) => balanceAfterSats],
  ['Height', ({ height }) => height ?? ''],
  ['Confirmations', ({ confirmations }) => confirmations],
  ['Addresses', ({ addresses }) => textCell(addresses.join(' '))],
  ['Label', ({ label }) => textCell(label)],
];

/** With a byte-order mark, without which Excel reads labels in the local code page. */
export function writeHistory(entries: readonly HistoryEntry[]): string {
  const rows = entries.map((entry) => COLUMNS.map(([, cell]) => cell(entry)));
  return `\ufeff${[COLUMNS.map(([heading]) => heading), ...rows].map((cells) => `${cells.join(',')}\r\n`).join('')}`;
}
