import type { SpendCoin } from './coin';

/** A transaction that is still in the mempool. */
export interface Unconfirmed {
  vsize: number;
  /** Null when an input is someone else's and the node has not said. */
  feeSats: number | null;
  /** The ids of the transactions that it spends from. */
  parents: readonly string[];
  /** These two are known only of the wallet's own transactions. */
  version?: number;
  /** It does not signal that it may be replaced. */
  final?: boolean;
}

export type Mempool = ReadonlyMap<string, Unconfirmed>;

/** Rounds up, so the rate paid is never under the one asked for. */
export function feeSatsFor(vsize: number, satPerKvb: number): number {
  return Math.ceil((vsize * satPerKvb) / 1000);
}

/** Those of `txids` that are unconfirmed, and all their unconfirmed ancestors. */
export function ancestry(txids: Iterable<string>, mempool: Mempool): Map<string, Unconfirmed> {
  const found = new Map<string, Unconfirmed>();
  const waiting = [...txids];
  for (let txid = waiting.pop(); txid !== undefined; txid = waiting.pop()) {
    const entry = mempool.get(txid);
    if (!entry || found.has(txid)) continue;
    found.set(txid, entry);
    for (const parent of entry.parents) waiting.push(parent);
  }
  return found;
}

function shortfallOf(entries: Iterable<Unconfirmed>, satPerKvb: number): number {
  let sats = 0;
  for (const { vsize, feeSats } of entries) if (feeSats !== null) sats += feeSatsFor(vsize, satPerKvb) - feeSats;
  return sats;
}

/**
 * What a spend of these coins must add to its own fee for it and its unconfirmed ancestors to reach the rate together.
 * An ancestor that reaches the rate with its own ancestors is mined without us, so its surplus helps nobody else.
 */
export function ancestorShortfallSats(coins: readonly SpendCoin[], mempool: Mempool, satPerKvb: number): number {
  const txids = coins.filter((coin) => coin.height === null).map((coin) => coin.txid);
  return liftingSats(txids, mempool, satPerKvb);
}

/** The same for a spend from these transactions. */
export function liftingSats(txids: readonly string[], mempool: Mempool, satPerKvb: number): number {
  if (txids.length === 0) return 0;
  const left = ancestry(txids, mempool);
  const depths = new Map([...left.keys()].map((txid) => [txid, ancestry([txid], left).size]));
  const parentsFirst = [...left.keys()].sort((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
  for (let before = -1; left.size !== before; ) {
    before = left.size;
    for (const txid of parentsFirst) {
      const family = ancestry([txid], left);
      if (shortfallOf(family.values(), satPerKvb) <= 0) for (const mined of family.keys()) left.delete(mined);
    }
  }
  return Math.max(0, shortfallOf(left.values(), satPerKvb));
}
