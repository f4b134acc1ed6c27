import type { PaymentStatus } from '../../../shared/api/payments';
import { parseTransaction, txidOf, unsignedOf } from '../../bitcoin/transaction/transaction';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { readRawTransactions, readSummary } from '../sync/records';
import { type ChainState, confirmationsOf, readChainState } from '../sync/state';
import { listPayments, type PaymentRecord } from './records';

/** Where a payment stands. It is worked out from the chain each time, so a reorg or an eviction undoes it. */
export interface Standing {
  status: PaymentStatus;
  /** Its id on the chain or in the mempool, if it is there. */
  seenTxid: string | null;
  confirmations: number | null;
  /** Whether a transaction that paid one of its coins has itself been replaced or undone. */
  lostCoin: boolean;
}

/** A wallet's payments against its chain state. */
export interface PaymentBook {
  chain: ChainState;
  records: PaymentRecord[];
  standingOf(record: PaymentRecord): Promise<Standing>;
}

/** Someone else may have finished it with other signatures, which gives a P2SH payment another txid. */
async function seenTxidOf(reader: Reader, chain: ChainState, record: PaymentRecord): Promise<string | null> {
  const spender = record.outpoints.map((outpoint) => chain.spentBy.get(outpoint)).find((txid) => txid !== undefined);
  if (!spender || spender === record.txid || spender === record.finalTxid) return spender ?? null;
  if (chain.transactions.get(spender)?.inputs.join() !== record.outpoints.join()) return null;
  const raw = (await readRawTransactions(reader, record.walletId, [spender])).get(spender);
  return raw && txidOf(unsignedOf(parseTransaction(raw))) === record.txid ? spender : null;
}

export async function readPaymentBook(app: App, reader: Reader, walletId: string): Promise<PaymentBook> {
  const chain = await readChainState(app, reader, walletId);
  const { syncedAt } = await readSummary(reader, walletId);

  async function standingOf(record: PaymentRecord): Promise<Standing> {
    const seenTxid = await seenTxidOf(reader, chain, record);
    if (seenTxid) {
      const confirmations = confirmationsOf(chain, chain.transactions.get(seenTxid)?.height ?? null);
      return { status: confirmations > 0 ? 'confirmed' : 'broadcast', seenTxid, confirmations, lostCoin: false };
    }
    const rivals = record.outpoints.flatMap(
      (outpoint) => chain.transactions.get(chain.spentBy.get(outpoint) ?? '') ?? [],
    );
    const unsynced = new Set(record.unsyncedInputs);
    const lostCoin =
      chain.scan === 'done' &&
      record.outpoints.some((outpoint, index) => !unsynced.has(index) && !chain.outputs.has(outpoint));
    const standing = (status: PaymentStatus): Standing => ({ status, seenTxid, confirmations: null, lostCoin });
    if (lostCoin || rivals.some(({ height }) => height !== null)) return standing('conflicted');
    if (record.broadcastAt !== null && record.broadcastAt >= (syncedAt ?? 0)) return standing('broadcast');
    // Sent and since pushed out. An unsent payment with a rival in the mempool may be meant to replace it.
    if (record.broadcastAt !== null && rivals.length > 0) return standing('conflicted');
    return standing(record.finalTxid ? 'ready' : 'draft');
  }

  return { chain, records: await listPayments(reader, walletId), standingOf };
}

/** The payments that may yet spend their coins, and that the chain state does not already show doing so. */
export async function pendingPayments({ records, standingOf }: PaymentBook): Promise<PaymentRecord[]> {
  const pending: PaymentRecord[] = [];
  for (const record of records) {
    if (record.blocked) continue;
    const { status, seenTxid } = await standingOf(record);
    if (!seenTxid && status !== 'conflicted') pending.push(record);
  }
  return pending;
}

/** Each coin that a pending payment spends, with that payment's id. */
export async function heldOutpoints(app: App, reader: Reader, walletId: string): Promise<Map<string, string>> {
  const pending = await pendingPayments(await readPaymentBook(app, reader, walletId));
  return new Map(pending.flatMap(({ id, outpoints }) => outpoints.map((outpoint) => [outpoint, id] as const)));
}
