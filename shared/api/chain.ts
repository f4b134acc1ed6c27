import { z } from 'zod';
import type { ErrorReport } from '../errors';
import type { Finding } from '../findings';
import type { Branch } from '../policy';
import { type Done, method, page, txid, walletRef } from './define';

export interface Balance {
  /** Of the last sync; null before the first. */
  height: number | null;
  confirmedSats: number;
  unconfirmedSats: number;
  /** Mined coins that cannot be spent yet; not part of `confirmedSats`. */
  immatureSats: number;
  /** Milliseconds since 1970. */
  syncedAt: number | null;
  /** Until `done`, the balance is not final. `coins-only`: a pruned node gave the coins, and not all history. */
  scan: 'needed' | 'running' | 'done' | 'coins-only';
  scanProgress: number | null;
  /** The search ended after this many unused addresses in a row; null before the first sync. */
  gap: number | null;
  /** Why the last attempt to sync failed, which makes these figures stale. */
  problem: ErrorReport | null;
  findings: Finding[];
}

export interface HistoryEntry {
  txid: string;
  netSats: number;
  confirmations: number;
  height: number | null;
  /** Seconds since 1970: the block's time, or when it was first seen. */
  time: number;
  /** Known when every input is ours. */
  feeSats: number | null;
  kind: 'received' | 'sent' | 'self';
  /** Whom it paid; or, when received, our addresses that it paid. */
  addresses: string[];
  label: string;
  balanceAfterSats: number;
  /** The payment made here that it came from. */
  paymentId: string | null;
  /** Set for money that was on its way here and has left the mempool. Its `netSats` is 0. Until `final`, it may yet come. */
  takenBack: { sats: number; final: boolean } | null;
}

/** Of the entries that a filter lets through. `sentSats` leaves the fees out. */
export interface HistoryTotals {
  receivedSats: number;
  sentSats: number;
  feeSats: number;
}

/** An input or output. The address and amount of another's input are not known. */
export interface TransactionPart {
  outpoint: string;
  address: string | null;
  sats: number | null;
  ours: Branch | null;
  label: string;
}

export interface TransactionView extends HistoryEntry {
  inputs: TransactionPart[];
  outputs: TransactionPart[];
  vsize: number | null;
  feeRateSatPerVb: number | null;
}

export const HISTORY_KINDS = ['received', 'sent', 'self'] as const;
export const HISTORY_STATES = ['confirmed', 'pending', 'taken-back'] as const;
export const HISTORY_SORTS = ['date', 'amount', 'label', 'direction', 'state'] as const;

export const historyFilter = z.object({
  search: z.string().max(200).optional(),
  /** Seconds since 1970. `from` is included and `until` is not. */
  from: z.number().optional(),
  until: z.number().optional(),
  kind: z.enum(HISTORY_KINDS).optional(),
  state: z.enum(HISTORY_STATES).optional(),
  /** Part of a label. */
  label: z.string().max(200).optional(),
  /** The newest or largest first, or from A to Z; `reverse` turns that round. */
  sort: z.enum(HISTORY_SORTS).optional(),
  reverse: z.boolean().optional(),
});
export type HistoryFilter = z.infer<typeof historyFilter>;

export const MAX_GAP = 100_000;

export const chainMethods = {
  /** Reports progress through a rescan, and can be cancelled. */
  'chain.sync': method<Balance>()({ wallet: walletRef }),
  /** Scans again from a height or an ISO date; with none, from the start of the chain. */
  'chain.rescan': method<Balance>()({ wallet: walletRef, since: z.string().max(40).optional() }),
  /** Has every later sync search until this many addresses in a row are unused. A source's own gap is the least. */
  'chain.setGap': method<Done>()({ wallet: walletRef, gap: z.number().int().min(1).max(MAX_GAP) }),
  /** From the store, with no call to the node. */
  'chain.balance': method<Balance>()({ wallet: walletRef }),
  'chain.history': method<{ transactions: HistoryEntry[]; total: number; totals: HistoryTotals }>()({
    wallet: walletRef,
    ...historyFilter.shape,
    ...page,
  }),
  'chain.transaction': method<TransactionView>()({ wallet: walletRef, txid }),
  /** At most a few hundred points, oldest first. */
  'chain.balanceOverTime': method<{ points: { time: number; sats: number }[] }>()({ wallet: walletRef }),
};
