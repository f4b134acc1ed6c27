import { must } from '../../../shared/errors';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import type { Knowledge, KnownTransaction, Rival } from '../../bitcoin/review/knowledge';
import { type Judgement, type ReviewOptions, reviewPsbt } from '../../bitcoin/review/review';
import { parseTransaction, type TxOutput, txidOf } from '../../bitcoin/transaction/transaction';
import type { Wallet } from '../../bitcoin/wallet';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { type Labels, loadLabels } from '../labels/store';
import { lastKnownFees } from '../node/fees';
import { readRawTransactions } from '../sync/records';
import { confirmationsOf } from '../sync/state';
import { nextIndexes } from '../wallets/indexes';
import { cosignerNames, loadWallet, type StoredWallet } from '../wallets/record';
import { placeFinder } from './places';
import type { PaymentRecord } from './records';
import { type PaymentBook, pendingPayments, readPaymentBook } from './status';

/** Handed-out addresses that nobody has paid yet are derived for the lookalike check, so only the latest count. */
const RECENT_ADDRESSES = 20;

/** All that the store knows of one wallet, read once in one transaction, for reviewing any number of payments. */
export interface Desk extends StoredWallet {
  walletId: string;
  names: string[];
  book: PaymentBook;
  labels: Labels;
  /** For each payment, the ids of those made to replace it. */
  replacements: ReadonlyMap<string, string[]>;
  /** `txid` is the payment's unsigned id, and `seenTxid` its id on the chain: it is no rival to itself. */
  rivalsOf(txid: string, seenTxid: string | null): Knowledge['rivalFor'];
  judge(psbt: Psbt, seenTxid: string | null, options?: ReviewOptions): Promise<Judgement>;
}

function holdersOf(pending: readonly PaymentRecord[]): Map<string, PaymentRecord[]> {
  const holders = new Map<string, PaymentRecord[]>();
  for (const record of pending) {
    for (const outpoint of record.outpoints) if (!holders.get(outpoint)?.push(record)) holders.set(outpoint, [record]);
  }
  return holders;
}

async function knownTransactions(
  reader: Reader,
  { record, wallet }: StoredWallet,
  { chain }: PaymentBook,
  psbt: Psbt,
): Promise<Map<string, KnownTransaction>> {
  const txids = [...new Set(psbt.tx.inputs.map(({ txid }) => txid))];
  const raws = await readRawTransactions(reader, record.id, txids);
  const known = new Map<string, KnownTransaction>();
  for (const { txid, vout } of psbt.tx.inputs) {
    const seen = chain.transactions.get(txid) ?? chain.outputs.get(`${txid}:${vout}`);
    const raw = raws.get(txid) ?? null;
    if (known.has(txid) || (!seen && !raw)) continue;
    const outputs = raw && parseTransaction(raw).outputs;
    const output = (at: number): TxOutput | undefined => {
      const coin = outputs ? undefined : chain.outputs.get(`${txid}:${at}`);
      return coin ? { sats: coin.sats, script: wallet.scriptAt(coin.place) } : outputs?.[at];
    };
    known.set(txid, {
      raw,
      output,
      confirmations: confirmationsOf(chain, seen?.height ?? null),
      time: seen?.time ?? null,
    });
  }
  return known;
}

export async function openDesk(app: App, reader: Reader, walletRef: string): Promise<Desk> {
  const stored = await loadWallet(reader, walletRef);
  const { wallet } = stored;
  const walletId = stored.record.id;
  const book = await readPaymentBook(app, reader, walletId);
  const { chain } = book;
  const holders = holdersOf(await pendingPayments(book));
  const next = await nextIndexes(reader, walletId);
  const names = cosignerNames(stored);
  const labels = await loadLabels(reader, walletId);

  const rivalsOf: Desk['rivalsOf'] = (txid, seenTxid) => (outpoint) => {
    const spender = chain.spentBy.get(outpoint);
    if (spender && spender !== seenTxid && spender !== txid) {
      const kind: Rival['kind'] = must(chain.transactions.get(spender)).height === null ? 'mempool' : 'confirmed';
      return { kind, txid: spender };
    }
    const holder = holders.get(outpoint)?.find((record) => record.txid !== txid);
    return holder && { kind: 'payment', id: holder.id };
  };

  let shared: Omit<Knowledge, 'transaction' | 'rivalFor'> | undefined;
  const judge: Desk['judge'] = async (psbt, seenTxid, options) => {
    shared ??= {
      names,
      tip: chain.tip,
      lastUsed: { receive: next.receive - 1, change: next.change - 1 },
      feeEstimateSatPerVb: quickestRate(app),
      findPlace: placeFinder(wallet),
      usedAddresses: new Set([...chain.timesPaid.keys(), ...chain.payees]),
      otherAddresses: book.records
        .flatMap(({ recipients }) => recipients)
        .concat(recentAddresses(wallet, next.receive), labels.addresses),
    };
    const known = await knownTransactions(reader, stored, book, psbt);
    const rivalFor = rivalsOf(txidOf(psbt.tx), seenTxid);
    return reviewPsbt(wallet, psbt, { ...shared, rivalFor, transaction: (txid) => known.get(txid) }, options);
  };

  const replacements = new Map<string, string[]>();
  for (const { id, replaces } of book.records) {
    if (replaces) replacements.set(replaces, [...(replacements.get(replaces) ?? []), id]);
  }
  return { ...stored, walletId, names, book, labels, replacements, rivalsOf, judge };
}

function recentAddresses(wallet: Wallet, nextIndex: number): string[] {
  const length = Math.min(nextIndex, RECENT_ADDRESSES);
  return Array.from({ length }, (_, back) => wallet.addressAt({ branch: 'receive', index: nextIndex - 1 - back }));
}

/** From the last answer that the node gave: a review runs inside a transaction, which must not wait for it. */
function quickestRate(app: App): number | null {
  return lastKnownFees(app)?.estimates[0]?.feeRateSatPerVb ?? null;
}
