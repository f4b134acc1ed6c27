import { ancestry, type Mempool, type Unconfirmed } from './fees';

/** A transaction in a node's mempool. */
export interface WaitingTransaction {
  vsize: number;
  feeSats: number;
  /** The ids of the waiting transactions that it spends from. */
  parents: readonly string[];
}

/** From Bitcoin Core 31 a node bounds each connected cluster; before that, each transaction's ancestors and descendants. */
export interface MempoolLimits {
  of: 'cluster' | 'lineage';
  count: number;
  vsize: number;
  /** Set for a node that replaces only what signals for it (BIP-125 rule 1). */
  optInOnly?: boolean;
}

/** Bitcoin Core's defaults before version 31. No call reports them. */
export const LINEAGE_LIMITS: MempoolLimits = { of: 'lineage', count: 25, vsize: 101_000 };

/** The part of the mempool that touches a wallet, and the rules that its node keeps it by. */
export interface MempoolView {
  waiting: Mempool;
  limits: MempoolLimits;
  /** The waiting transaction that spends it. */
  spenderOf(outpoint: string): string | undefined;
}

function childrenOf(mempool: Mempool): Map<string, string[]> {
  const children = new Map<string, string[]>();
  for (const [txid, { parents }] of mempool) {
    for (const parent of parents) if (!children.get(parent)?.push(txid)) children.set(parent, [txid]);
  }
  return children;
}

function reach(txids: Iterable<string>, mempool: Mempool, withParents: boolean): Map<string, Unconfirmed> {
  const found = new Map<string, Unconfirmed>();
  const next = new Set(txids);
  const children = next.size > 0 ? childrenOf(mempool) : undefined;
  for (const txid of next) {
    const entry = mempool.get(txid);
    if (!entry) continue;
    found.set(txid, entry);
    for (const relative of [...(children?.get(txid) ?? []), ...(withParents ? entry.parents : [])]) next.add(relative);
  }
  return found;
}

/** Those of `txids` that wait, and all that spend from them. */
export function descendants(txids: Iterable<string>, mempool: Mempool): Map<string, Unconfirmed> {
  return reach(txids, mempool, false);
}

/** Those of `txids` that wait, and all that are joined to them, however remotely. */
export function clusterOf(txids: Iterable<string>, mempool: Mempool): Map<string, Unconfirmed> {
  return reach(txids, mempool, true);
}

export function totalsOf(entries: Iterable<Unconfirmed>): { vsize: number; feeSats: number } {
  const totals = { vsize: 0, feeSats: 0 };
  for (const { vsize, feeSats } of entries) {
    totals.vsize += vsize;
    totals.feeSats += feeSats ?? 0;
  }
  return totals;
}

/** What a spend of some coins would push out of the mempool. */
export interface Displaced {
  /** Those that spend one of the coins. */
  rivals: string[];
  /** Those, and all that spend from them. */
  evicted: Mempool;
  feeSats: number;
  /** The rate to beat, rounded down. */
  satPerKvb: number;
  /** A replacement must beat that rate together with those of its ancestors that are here. */
  dragging: Mempool;
}

function rateOf(entries: Mempool): number {
  const { feeSats, vsize } = totalsOf(entries.values());
  return Math.floor((feeSats * 1000) / vsize);
}

/** The best rate that a miner can get from a rival's family: a rich child lifts its parent, and several lift it further. */
function bestRateOf(rival: string, evicted: Mempool): number {
  const packages = [...descendants([rival], evicted).keys()].map((txid) => ancestry([txid], evicted));
  let best: Mempool = new Map();
  for (const other of packages.sort((a, b) => rateOf(b) - rateOf(a))) {
    const joined = new Map([...best, ...other]);
    if (best.size === 0 || rateOf(joined) > rateOf(best)) best = joined;
  }
  return rateOf(best);
}

export function displacedBy(inputs: readonly string[], { waiting, limits, spenderOf }: MempoolView): Displaced {
  const rivals = [...new Set(inputs.flatMap((input) => spenderOf(input) ?? []))].filter((txid) => waiting.has(txid));
  const evicted = descendants(rivals, waiting);
  const { feeSats } = totalsOf(evicted.values());
  if (limits.of === 'lineage' || rivals.length === 0) {
    const satPerKvb = Math.max(0, ...rivals.map((txid) => rateOf(ancestry([txid], evicted))));
    return { rivals, evicted, feeSats, satPerKvb, dragging: new Map() };
  }
  // With clusters the node compares what miners would earn. An ancestor of every rival weighs on both sides alike.
  const lineages = rivals.map((txid) => ancestry([txid], waiting));
  const dragging = new Map([...waiting].filter(([txid]) => !lineages.every((lineage) => lineage.has(txid))));
  return {
    rivals,
    evicted,
    feeSats,
    satPerKvb: Math.max(...rivals.map((txid) => bestRateOf(txid, evicted))),
    dragging,
  };
}
