import { z } from 'zod';
import type { ErrorReport } from '../errors';
import type { Finding } from '../findings';
import { type Done, method, page, walletRef } from './define';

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
  /** Newest first. */
  'chain.history': method<{ transactions: HistoryEntry[]; total: number }>()({
    wallet: walletRef,
    search: z.string().max(200).optional(),
    ...page,
  }),
  /** At most a few hundred points, oldest first. */
  'chain.balanceOverTime': method<{ points: { time: number; sats: number }[] }>()({ wallet: walletRef }),
};
