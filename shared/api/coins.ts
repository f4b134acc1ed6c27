import { z } from 'zod';
import type { Place } from '../policy';
import { type Done, method, outpoint, page, sats, walletRef } from './define';

export interface CoinView {
  outpoint: string;
  sats: number;
  confirmations: number;
  address: string;
  place: Place;
  label: string;
  frozen: boolean;
  immature: boolean;
  /** Whether its address was paid more than once. */
  reused: boolean;
  /** The id of a pending payment that spends it. */
  heldBy: string | null;
  /** When its first time-locked path opens; zero blocks means that it is open. Null where the wallet has none. */
  recovery: { pathIndex: number; inBlocks: number; due: boolean } | null;
  /** About when that is, in milliseconds since 1970. */
  opensAt: number | null;
}

/** The coins that one path opens for at one time. */
export interface Opening {
  pathIndex: number;
  /** Zero for those that are open. */
  inBlocks: number;
  /** An estimate, in milliseconds since 1970. */
  opensAt: number;
  count: number;
  sats: number;
}

/** What has come to one of the wallet's addresses. */
export interface Receipt {
  requestedSats: number | null;
  confirmedSats: number;
  waitingSats: number;
  /**
   * `paid`: the amount asked for is confirmed. `received`: something is, and no amount was asked for. `waiting`: what would
   * make it one of those is not yet in a block. `short`: less has come than was asked for.
   */
  state: 'unused' | 'waiting' | 'short' | 'received' | 'paid';
}

const address = z.string().max(100);

export const coinMethods = {
  'coin.receipt': method<Receipt>()({ wallet: walletRef, address }),
  /** Remembers how much was asked for at an address. */
  'coin.request': method<Done>()({ wallet: walletRef, address, sats: sats.nullable() }),
  'coin.list': method<{ coins: CoinView[]; total: number; totalSats: number }>()({
    wallet: walletRef,
    search: z.string().max(200).optional(),
    sort: z.enum(['age', 'amount', 'label']).default('age'),
    descending: z.boolean().default(false),
    ...page,
  }),
  'coin.freeze': method<Done>()({ wallet: walletRef, coins: z.array(outpoint).max(100_000), frozen: z.boolean() }),
  /** For every path, with a lock or without, soonest first. `frozen` are the coins that a sweep would leave. */
  'coin.openings': method<{ openings: Opening[]; frozen: string[] }>()({ wallet: walletRef }),
  /** The coins whose recovery path is open or opens soon. */
  'coin.due': method<{ count: number; sats: number; soonestInBlocks: number | null }>()({ wallet: walletRef }),
};
