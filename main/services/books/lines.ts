/** A wallet's history, a line for each transaction. */
import type { HistoryEntry } from '../../../shared/api/chain';
import type { App } from '../context';
import { type Labels, loadLabels } from '../labels/store';
import { listPayments, type PaymentRecord } from '../payments/records';
import { type Departed, readDeparted } from '../sync/departed';
import { type ChainState, confirmationsOf, readChainState, type WalletTransaction } from '../sync/state';
import { loadWallet } from '../wallets/record';

export interface Books {
  state: ChainState;
  labels: Labels;
  paymentsByTxid: Map<string | null, PaymentRecord>;
  departed: ReadonlyMap<string, Departed>;
}

export type Line = Pick<
  WalletTransaction,
  'txid' | 'netSats' | 'height' | 'time' | 'feeSats' | 'balanceAfterSats' | 'payees' | 'fromUs'
> &
  Partial<Pick<HistoryEntry, 'takenBack'>> & { outputs: readonly { vout: number; address: string; sats: number }[] };

export function openBooks(app: App, ref: string): Promise<Books> {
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

export function kindOf({ fromUs, netSats, feeSats }: Line): HistoryEntry['kind'] {
  if (fromUs && -netSats === feeSats) return 'self';
  return netSats < 0 ? 'sent' : 'received';
}

/** Most telling first: its own, its payment's, then those of the coins and addresses that it paid. */
export function labelsOf({ labels, paymentsByTxid }: Books, { txid, outputs, payees }: Line): string[] {
  return [
    labels.tx(txid),
    paymentsByTxid.get(txid)?.label ?? '',
    ...payees.flatMap((address) => [labels.address(address), labels.contact(address)]),
    ...outputs.flatMap(({ vout, address }) => [labels.output(`${txid}:${vout}`), labels.address(address)]),
  ].filter(Boolean);
}

export function entryOf(books: Books, transaction: Line): HistoryEntry {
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
export function linesOf(books: Books): Line[] {
  const lines: Line[] = [...books.state.transactions.values()];
  for (const line of takenBack(books)) {
    const at = lines.findLastIndex(({ time }) => time <= line.time);
    lines.splice(at + 1, 0, { ...line, balanceAfterSats: lines[at]?.balanceAfterSats ?? 0 });
  }
  return lines;
}
