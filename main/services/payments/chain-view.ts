import { scriptToAddress } from '../../bitcoin/address';
import type { Payout } from '../../bitcoin/payment/grouping';
import { type ChainView, parentOf } from '../../bitcoin/payment/lineage';
import { outpointOf, parseTransaction, type Transaction } from '../../bitcoin/transaction/transaction';
import type { Reader } from '../../store/records';
import type { App } from '../context';
import { type Departed, readDeparted } from '../sync/departed';
import { readRawTransactions } from '../sync/raw-transactions';
import { readSummary } from '../sync/records';
import { type ChainState, readChainState } from '../sync/state';
import type { PaymentRecord } from './records';

/** A wallet's transactions, present and past, as of one transaction of the store. */
export interface WalletChain {
  chain: ChainState;
  syncedAt: number | null;
  departed: ReadonlyMap<string, Departed>;
  /** Undefined for one whose bytes the store does not have. */
  transaction(txid: string): Promise<Transaction | undefined>;
  payoutsOf(txid: string): Promise<Payout[]>;
}

export async function readWalletChain(app: App, reader: Reader, walletId: string): Promise<WalletChain> {
  const parsed = new Map<string, Transaction | undefined>();
  async function transaction(txid: string): Promise<Transaction | undefined> {
    if (!parsed.has(txid)) {
      const raw = (await readRawTransactions(reader, walletId, [txid])).get(txid);
      parsed.set(txid, raw && parseTransaction(raw));
    }
    return parsed.get(txid);
  }
  return {
    chain: await readChainState(app, reader, walletId),
    syncedAt: (await readSummary(reader, walletId)).syncedAt,
    departed: await readDeparted(reader, walletId),
    transaction,
    payoutsOf: async (txid) =>
      ((await transaction(txid))?.outputs ?? []).map(({ script, sats }) => ({
        address: scriptToAddress(script, app.network) ?? '',
        sats,
      })),
  };
}

/** Absent ancestors are known from the sync that lost them, from our own records, or from bytes that a sync stored. */
export async function chainViewOf(
  { chain, syncedAt, departed, transaction }: WalletChain,
  records: readonly PaymentRecord[],
): Promise<ChainView> {
  const absent = new Map<string, NonNullable<ReturnType<ChainView['absent']>>>();
  for (const { txid, finalTxid, outpoints, blocked } of records) {
    if (!blocked) absent.set(finalTxid ?? txid, { inputs: outpoints, ruledOutAt: null });
  }
  // A mined coin lives and dies with its block.
  for (const { txid, inputs, coinbase, ruledOutAt } of departed.values()) {
    absent.set(txid, { inputs, ruledOutAt: coinbase ? 0 : ruledOutAt });
  }
  const needed = new Set<string>();
  for (const { outpoints, unsyncedInputs } of records) {
    const unsynced = new Set(unsyncedInputs);
    for (const [index, outpoint] of outpoints.entries()) if (!unsynced.has(index)) needed.add(parentOf(outpoint));
  }
  for (const txid of needed) {
    if (chain.transactions.has(txid)) continue;
    const inputs = absent.get(txid)?.inputs ?? (await transaction(txid))?.inputs.map(outpointOf);
    if (!inputs) continue;
    if (!absent.has(txid)) absent.set(txid, { inputs, ruledOutAt: null });
    for (const input of inputs) needed.add(parentOf(input));
  }
  return {
    tipHeight: chain.tip?.height ?? 0,
    syncedAt: syncedAt ?? 0,
    present: (txid) => chain.transactions.get(txid),
    absent: (txid) => absent.get(txid),
    spenderOf: (outpoint) => chain.spentBy.get(outpoint),
  };
}
