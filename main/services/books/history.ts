import { btcText } from '../../../shared/amounts';
import type { ResultOf } from '../../../shared/api';
import type { HistoryEntry, HistoryFilter, HistoryTotals } from '../../../shared/api/chain';
import { isoDay } from '../../../shared/words';
import { timeSlice } from '../../bitcoin/time-slice';
import type { App } from '../context';
import type { ChainState } from '../sync/state';
import { type Books, entryOf, kindOf, type Line, labelsOf, linesOf, openBooks } from './lines';
import { compareLabels, fold, searchWords } from './search';

const MAX_POINTS = 400;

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

function stateOf({ takenBack, height }: Line): HistoryFilter['state'] {
  return takenBack ? 'taken-back' : height === null ? 'pending' : 'confirmed';
}

function testOf(books: Books, filter: HistoryFilter): (line: Line) => boolean {
  const { from = -Infinity, until = Infinity, kind, state } = filter;
  const [words, label] = [searchWords(filter.search ?? ''), fold(filter.label?.trim() ?? '')];
  return (line) =>
    line.time >= from &&
    line.time < until &&
    (!kind || kindOf(line) === kind) &&
    (!state || stateOf(line) === state) &&
    (!label || labelsOf(books, line).some((each) => fold(each).includes(label))) &&
    (words.length === 0 || matches(books, line, words));
}

/** `lines` come newest first, which settles ties. */
function sorted(books: Books, lines: Line[], { sort = 'date', reverse }: HistoryFilter): Line[] {
  if (sort === 'amount') lines.sort((a, b) => Math.abs(b.netSats) - Math.abs(a.netSats));
  else if (sort !== 'date') {
    const textOf = { label: (line: Line) => labelsOf(books, line)[0], direction: kindOf, state: stateOf }[sort];
    const texts = new Map(lines.map((line) => [line, textOf(line) ?? '']));
    lines.sort((a, b) => compareLabels(texts.get(a) ?? '', texts.get(b) ?? ''));
  }
  return reverse ? lines.reverse() : lines;
}

function totalsOf(lines: readonly Line[]): HistoryTotals {
  const totals = { receivedSats: 0, sentSats: 0, feeSats: 0 };
  for (const { netSats, feeSats } of lines) {
    totals.feeSats += feeSats ?? 0;
    if (netSats > 0) totals.receivedSats += netSats;
    else totals.sentSats -= netSats + (feeSats ?? 0);
  }
  return totals;
}

export async function historyPage(
  app: App,
  ref: string,
  { offset = 0, limit = Infinity, ...filter }: HistoryFilter & { offset?: number; limit?: number },
): Promise<ResultOf<'chain.history'>> {
  const books = await openBooks(app, ref);
  const passes = testOf(books, filter);
  const slice = timeSlice();
  const lines: Line[] = [];
  for (const line of linesOf(books).reverse()) {
    if (slice.due()) await slice.rest();
    if (passes(line)) lines.push(line);
  }
  const transactions: HistoryEntry[] = [];
  for (const line of sorted(books, lines, filter).slice(offset, offset + limit)) {
    if (slice.due()) await slice.rest();
    transactions.push(entryOf(books, line));
  }
  return { transactions, total: lines.length, totals: totalsOf(lines) };
}

/** For the books: only what moved money, or is about to. */
export async function walletHistory(app: App, ref: string, filter: HistoryFilter = {}): Promise<HistoryEntry[]> {
  return (await historyPage(app, ref, filter)).transactions.filter((entry) => !entry.takenBack);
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
