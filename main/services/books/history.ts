import { btcText } from '../../../shared/amounts';
import type { HistoryEntry } from '../../../shared/api/chain';
import { isoDay } from '../../../shared/words';
import { timeSlice } from '../../bitcoin/time-slice';
import type { App } from '../context';
import { type Labels, loadLabels } from '../labels/store';
import { listPayments, type PaymentRecord } from '../payments/records';
import { type Departed, readDeparted } from '../sync/departed';
import { type ChainState, confirmationsOf, readChainState, type WalletTransaction } from '../sync/state';
import { loadWallet } from '../wallets/record';

interface Books {
  state: ChainState;
  labels: Labels;
  paymentsByTxid: Map<string | null, PaymentRecord>;
  departed: ReadonlyMap<string, Departed>;
}

type Line = Pick<
  WalletTransaction,
  'txid' | 'netSats' | 'height' | 'time' | 'feeSats' | 'balanceAfterSats' | 'payees' | 'fromUs'
> &
  Partial<Pick<HistoryEntry, 'takenBack'>> & { outputs: readonly { vout: number; address: string; sats: number }[] };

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
      departed: await readDeparted(reader, id),
    };
  });
}

function kindOf({ fromUs, netSats, feeSats }: Line): HistoryEntry['kind'] {
  if (fromUs && -netSats === feeSats) return 'self';
  return netSats < 0 ? 'sent' : 'received';
}

/** Most telling first: its own, its payment's, then those of the coins and addresses that it paid. */
function labelsOf({ labels, paymentsByTxid }: Books, { txid, outputs, payees }: Line): string[] {
  return [
    labels.tx(txid),
    paymentsByTxid.get(txid)?.label ?? '',
    ...payees.map(labels.address),
    ...outputs.flatMap(({ vout, address }) => [labels.output(`${txid}:${vout}`), labels.address(address)]),
  ].filter(Boolean);
}

function entryOf(books: Books, transaction: Line): HistoryEntry {
  const { txid, netSats, height, time, feeSats, balanceAfterSats, payees, outputs } = transaction;
  const kind = kindOf(transaction);
  const payment = books.paymentsByTxid.get(txid);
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
    paymentId: payment && payment.deleted !== 'seen' ? payment.id : null,
    takenBack: transaction.takenBack ?? null,
  };
}

/** Money that was on its way to us and no longer is. A sender who only raised the fee, or made it a payjoin, has taken nothing back. */
function takenBack({ state, departed }: Books): Line[] {
  return [...departed.values()].flatMap((gone): Line[] => {
    if (gone.netSats <= 0) return [];
    const rivals = gone.inputs.flatMap((input) => state.transactions.get(state.spentBy.get(input) ?? '') ?? []);
    const sameAddress = ({ outputs }: Pick<Line, 'outputs'>): boolean =>
      outputs.some(({ address }) => gone.outputs.some((output) => output.address === address));
    if (rivals.some((rival) => sameAddress(rival) && (rival.netSats >= gone.netSats || rival.spentSats > 0))) return [];
    const later = [...departed.values()].some(
      (other) =>
        other.leftAt > gone.leftAt && sameAddress(other) && other.inputs.some((input) => gone.inputs.includes(input)),
    );
    const final = gone.coinbase || gone.ruledOutAt !== null || rivals.some(({ height }) => height !== null);
    const line = { ...gone, netSats: 0, height: null, feeSats: null, payees: [], balanceAfterSats: 0 };
    return later ? [] : [{ ...line, takenBack: { sats: gone.netSats, final } }];
  });
}

/** Oldest first. What was taken back stands where it was first seen, and moves no money. */
function linesOf(books: Books): Line[] {
  const lines: Line[] = [...books.state.transactions.values()];
  for (const line of takenBack(books)) {
    const at = lines.findLastIndex(({ time }) => time <= line.time);
    lines.splice(at + 1, 0, { ...line, balanceAfterSats: lines[at]?.balanceAfterSats ?? 0 });
  }
  return lines;
}

function fold(text: string): string {
  return text.normalize().toLowerCase();
}

/** Every word must be found in a label, an address, the txid, the kind, the date or the amount. */
function matches(books: Books, transaction: Line, words: string[]): boolean {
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
  for (const transaction of linesOf(books).reverse()) {
    if (slice.due()) await slice.rest();
    if (words.length > 0 && !matches(books, transaction, words)) continue;
    if (total >= offset && transactions.length < limit) transactions.push(entryOf(books, transaction));
    total++;
  }
  return { transactions, total };
}

/** For the books: only what moved money, or is about to. */
export async function walletHistory(app: App, ref: string): Promise<HistoryEntry[]> {
  return (await historyPage(app, ref, {})).transactions.filter((entry) => !entry.takenBack);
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
