import type { Place } from '../../../shared/policy';

/** What building a payment needs to know about one of our unspent outputs. */
export interface SpendCoin {
  outpoint: string;
  txid: string;
  vout: number;
  sats: number;
  place: Place;
  /** Null while unconfirmed. */
  height: number | null;
  /** Its block's time in seconds, or when it was first seen. */
  time: number;
}

export interface Tip {
  height: number;
  /** The median time of the last eleven blocks, which is what time locks are measured against. */
  medianTime: number;
}

/** A whole number from 0 up to, and not including, `bound`. */
export type Random = (bound: number) => number;
