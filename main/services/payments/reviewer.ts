import type { Finding } from '../../../shared/findings';
import { unconfirmedAncestors } from '../../bitcoin/payment/lineage';
import type { Psbt } from '../../bitcoin/psbt/psbt';
import type { Caution, Knowledge, KnownTransaction } from '../../bitcoin/review/knowledge';
import { type Judgement, type ReviewOptions, reviewPsbt } from '../../bitcoin/review/review';
import { admissionFindings, type Candidate } from '../../bitcoin/spend/admission';
import type { MempoolView } from '../../bitcoin/spend/mempool';
import { parseTransaction, type TxOutput, txidOf } from '../../bitcoin/transaction/transaction';
import type { Wallet } from '../../bitcoin/wallet';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { type Labels, loadLabels } from '../labels/store';
import { lastKnownFees } from '../node/fees';
import { readRawTransactions } from '../sync/raw-transactions';
import { type ChainState, confirmationsOf } from '../sync/state';
import { nextIndexes } from '../wallets/indexes';
import { cosignerNames, loadWallet, type StoredWallet } from '../wallets/record';
import { type PaymentBook, readPaymentBook } from './book';
import { rivalsIn } from './concerns';
import { lastMinimums, mempoolViewOf } from './mempool';
import { placeFinder } from './places';

/** The depth at which consensus lets a mined coin be spent. */
const COINBASE_DEPTH = 100;

/** Handed-out addresses that nobody has paid yet are derived for the lookalike check, so only the latest count. */
const RECENT_ADDRESSES = 20;

/** All that the store knows of one wallet, read once in one transaction, for reviewing any number of payments. */
export interface Reviewer extends StoredWallet {
  walletId: string;
  names: string[];
  book: PaymentBook;
  labels: Labels;
  /** `seenTxid` is the transaction's id on the chain, where it is no rival to itself. */
  judge(psbt: Psbt, seenTxid: string | null, options?: ReviewOptions): Promise<Judgement>;
  /** What the node would say to it. */
  admission(candidate: Candidate): Promise<Finding[]>;
}

function cautionsIn({ chain, view }: PaymentBook, labels: Labels, outpoint: string): Caution[] {
  const coin = chain.outputs.get(outpoint);
  if (!coin) return [];
  const ancestors = [...unconfirmedAncestors([outpoint], view)];
  const applies: Record<Caution, boolean> = {
    frozen: labels.frozen.has(outpoint),
    immature: coin.coinbase && confirmationsOf(chain, coin.height) < COINBASE_DEPTH,
    untrusted: ancestors.some((txid) => !chain.transactions.get(txid)?.fromUs),
  };
  return (['frozen', 'immature', 'untrusted'] as const).filter((caution) => applies[caution]);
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

export async function openReviewer(app: App, reader: Reader, walletRef: string): Promise<Reviewer> {
  const stored = await loadWallet(reader, walletRef);
  const { wallet } = stored;
  const walletId = stored.record.id;
  const book = await readPaymentBook(app, reader, walletId);
  const { chain } = book;
  const next = await nextIndexes(reader, walletId);
  const names = cosignerNames(stored);
  const labels = await loadLabels(reader, walletId);

  let shared: Omit<Knowledge, 'transaction' | 'rivalFor' | 'cautionsFor'> | undefined;
  const judge: Reviewer['judge'] = async (psbt, seenTxid, options) => {
    shared ??= {
      names,
      tip: chain.tip,
      lastUsed: { receive: next.receive - 1, change: next.change - 1 },
      feeEstimateSatPerVb: quickestRate(app),
      findPlace: placeFinder(wallet, chain.outputs),
      usedAddresses: usedAddressesOf(chain),
      otherAddresses: book.records
        .filter(({ deleted, finalTxid }) => !deleted || finalTxid)
        .flatMap(({ recipients }) => recipients)
        .concat(recentAddresses(wallet, next.receive), labels.addresses),
    };
    const known = await knownTransactions(reader, stored, book, psbt);
    const knowledge: Knowledge = {
      ...shared,
      transaction: (txid) => known.get(txid),
      rivalFor: rivalsIn(book, txidOf(psbt.tx), seenTxid),
      cautionsFor: (outpoint) => (seenTxid ? [] : cautionsIn(book, labels, outpoint)),
    };
    return reviewPsbt(wallet, psbt, knowledge, options);
  };

  let mempool: MempoolView | undefined;
  const admission: Reviewer['admission'] = async (candidate) => {
    mempool ??= await mempoolViewOf(app, book);
    return admissionFindings(candidate, mempool, lastMinimums(app));
  };
  return { ...stored, walletId, names, book, labels, judge, admission };
}

/** By the digests, which a sync replaces and never changes. */
const usedAddresses = new WeakMap<ChainState['digests'], ReadonlySet<string>>();

function usedAddressesOf({ digests, timesPaid, payees }: ChainState): ReadonlySet<string> {
  const used = usedAddresses.get(digests) ?? new Set([...timesPaid.keys(), ...payees]);
  usedAddresses.set(digests, used);
  return used;
}

const lastRecent = new WeakMap<Wallet, { nextIndex: number; addresses: readonly string[] }>();

function recentAddresses(wallet: Wallet, nextIndex: number): readonly string[] {
  const last = lastRecent.get(wallet);
  if (last?.nextIndex === nextIndex) return last.addresses;
  const addresses = Array.from({ length: Math.min(nextIndex, RECENT_ADDRESSES) }, (_, back) =>
    wallet.addressAt({ branch: 'receive', index: nextIndex - 1 - back }),
  );
  lastRecent.set(wallet, { nextIndex, addresses });
  return addresses;
}

/** From the last answer that the node gave: a review runs inside a transaction, which must not wait for it. */
function quickestRate(app: App): number | null {
  return lastKnownFees(app)?.estimates[0]?.feeRateSatPerVb ?? null;
}
