import { btcText } from '../../../shared/amounts';
import type { HistoryEntry } from '../../../shared/api/chain';
import { isoDay } from '../../../shared/words';
import { timeSlice } from '../../bitcoin/time-slice';
import type { App } from '../context';
import { type Labels, loadLabels } from '../labels/store';
import { listPayments, type PaymentRecord } from '../payments/records';
import { loadWallet } from '../wallets/record';
import { type ChainState, confirmationsOf, readChainState, type WalletTransaction } from './state';

interface Books {
  state: ChainState;
  labels: Labels;
  paymentsByTxid: Map<string | null, PaymentRecord>;
}

const MAX_POINTS = 400;

function openBooks(app: App, ref: string): Promise<Books> {
  return app.store.read(async (reader) => {
    const { id } = (await loadWallet(reader, ref)).record;
    return {
      state: await readChainState(app, reader, id),
      labels: await loadLabels(reader, id),
      paymentsByTxid: new Map(
        (await listPayments(reader, id)).map((payment) => [payment.finalTxid ?? payment.txid, payment]),
      ),
    };
  });
}

function kindOf({ fromUs, netSats, feeSats }: WalletTransaction): HistoryEntry['kind'] {
  if (fromUs && -netSats === feeSats) return 'self';
  return netSats < 0 ? 'sent' : 'received';
}

/** Most telling first: its own, its payment's, then those of the coins and addresses that it paid. */
function labelsOf({ labels, paymentsByTxid }: Books, { txid, outputs, payees }: WalletTransaction): string[] {
  return [
    labels.tx(txid),
    paymentsByTxid.get(txid)?.label ?? '',
    ...payees.map(labels.address),
    ...outputs.flatMap(({ vout, address }) => [labels.output(`${txid}:${vout}`), labels.address(address)]),
  ].filter(Boolean);
}

function entryOf(books: Books, transaction: WalletTransaction): HistoryEntry {
  const { txid, netSats, height, time, feeSats, balanceAfterSats, payees, outputs } = transaction;
  const kind = kindOf(transaction);
  return {
    txid,
    netSats,
    confirmations: confirmationsOf(books.state, height),
    height,
    time,
    feeSats,
    kind,
    addresses: kind === 'sent' ? payees : [...new Set(outputs.map(({ address }) => address))],
    label: labelsOf(books, transaction)[0] ?? '',
    balanceAfterSats,
    paymentId: books.paymentsByTxid.get(txid)?.id ?? null,
  };
}

function fold(text: string): string {
  return text.normalize().toLowerCase();
}

/** Every word must be found in a label, an address, the txid, the kind, the date or the amount. */
function matches(books: Books, transaction: WalletTransaction, words: string[]): boolean {
  const { txid, payees, outputs, netSats, feeSats, time } = transaction;
  const amounts = [Math.abs(netSats), ...(feeSats === null ? [] : [Math.abs(netSats + feeSats)])];
  const prose = [...labelsOf(books, transaction), kindOf(transaction), isoDay(time * 1000)];
  const text = fold([...prose, ...amounts.flatMap((sats) => [sats, btcText(sats)])].join('\n'));
  const ids = [txid, ...payees, ...outputs.map(({ address }) => address)].join('\n').toLowerCase();
  // A short word turns up by chance in any txid or address.
  return words.every((word) => text.includes(word) || (word.length >= 4 && ids.includes(word)));
}

/** Newest first. */
export async function historyPage(
  app: App,
  ref: string,
  { search = '', offset = 0, limit = Number.POSITIVE_INFINITY }: { search?: string; offset?: number; limit?: number },
): Promise<{ transactions: HistoryEntry[]; total: number }> {
  const books = await openBooks(app, ref);
  const words = fold(search).split(/\s+/).filter(Boolean);
  const transactions: HistoryEntry[] = [];
  const slice = timeSlice();
  let total = 0;
  for (const transaction of [...books.state.transactions.values()].reverse()) {
    if (slice.due()) await slice.rest();
    if (words.length > 0 && !matches(books, transaction, words)) continue;
    if (total >= offset && transactions.length < limit) transactions.push(entryOf(books, transaction));
    total++;
  }
  return { transactions, total };
}

export async function walletHistory(app: App, ref: string): Promise<HistoryEntry[]> {
  return (await historyPage(app, ref, {})).transactions;
}

/** Oldest first. A long history is thinned to the lowest, highest and last balance of each stretch. */
export function balanceOverTime({ transactions }: Pick<ChainState, 'transactions'>): { time: number; sats: number }[] {
  let latest = 0;
  const points = [...transactions.values()].map(({ time, balanceAfterSats }) => {
    // Block times may go back a little, and a chart's may not.
    latest = Math.max(latest, time);
    return { time: latest, sats: balanceAfterSats };
  });
  if (points.length <= MAX_POINTS) return points;
  const stride = Math.ceil(points.length / Math.floor(MAX_POINTS / 3));
  return Array.from({ length: Math.ceil(points.length / stride) }, (_, part) => {
    const stretch = points.slice(part * stride, (part + 1) * stride);
    const sats = stretch.map((point) => point.sats);
    const kept = [sats.indexOf(Math.min(...sats)), sats.indexOf(Math.max(...sats)), stretch.length - 1];
    return stretch.filter((_point, index) => kept.includes(index));
  }).flat();
}
