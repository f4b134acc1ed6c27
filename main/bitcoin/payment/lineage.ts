/** What the rules of a payment's life need to know of the chain and the mempool, as of the last sync. */
export interface ChainView {
  tipHeight: number;
  /** When the source was last asked, in milliseconds since 1970. */
  syncedAt: number;
  /** One of the wallet's transactions in a block, or (with no height) in the mempool. Its outputs are ours only. */
  present(
    txid: string,
  ): { height: number | null; inputs: readonly string[]; outputs: readonly { vout: number }[] } | undefined;
  /** One that we know, and that is in neither place. `ruledOutAt` is a height at which the source gave it up. */
  absent(txid: string): { inputs: readonly string[]; ruledOutAt: number | null } | undefined;
  /** The present transaction that spends it. */
  spenderOf(outpoint: string): string | undefined;
}

/** A present transaction that has taken a coin. */
export interface Rival {
  txid: string;
  height: number | null;
}

/** What stands between a transaction that is not present and a block. */
export interface Obstacles {
  /** They spend one of its coins, or one that an absent ancestor needs. */
  rivals: Rival[];
  /** Its absent ancestors, nearest first. */
  missing: string[];
  /** The first block that makes it impossible. Null while a miner could still take it. */
  ruledOutAt: number | null;
}

export function parentOf(outpoint: string): string {
  return outpoint.slice(0, 64);
}

/**
 * The mempool rules nothing out: a miner may take any valid transaction, and the absent ancestors that it needs. A coin
 * of unknown origin rules nothing out either, since only proof may tell someone that paying again is safe.
 */
export function obstaclesOf(inputs: readonly string[], chain: ChainView): Obstacles {
  const rivals = new Map<string, Rival>();
  const missing = new Set<string>();
  const heights: number[] = [];
  const needed = [...inputs];
  for (const outpoint of needed) {
    const spender = chain.spenderOf(outpoint);
    if (spender !== undefined) {
      const height = chain.present(spender)?.height ?? null;
      rivals.set(spender, { txid: spender, height });
      if (height !== null) heights.push(height);
    }
    const parent = parentOf(outpoint);
    const absent = chain.present(parent) || missing.has(parent) ? undefined : chain.absent(parent);
    if (!absent) continue;
    missing.add(parent);
    if (absent.ruledOutAt !== null) heights.push(absent.ruledOutAt);
    for (const input of absent.inputs) needed.push(input);
  }
  const ruledOutAt = heights.length > 0 ? heights.reduce((a, b) => Math.min(a, b)) : null;
  return { rivals: [...rivals.values()], missing: [...missing], ruledOutAt };
}

/** The transactions, waiting or absent, that must confirm before a spend of these coins can. */
export function unconfirmedAncestors(inputs: readonly string[], chain: ChainView): Set<string> {
  const found = new Set<string>();
  const needed = [...inputs];
  for (const outpoint of needed) {
    const parent = parentOf(outpoint);
    if (found.has(parent)) continue;
    const present = chain.present(parent);
    const known = present ? (present.height === null ? present : undefined) : chain.absent(parent);
    if (!known) continue;
    found.add(parent);
    for (const input of known.inputs) needed.push(input);
  }
  return found;
}

/** Every output of ours, spent or not, that exists only if one of these transactions confirms. */
export function outputsDescendingFrom(txids: Iterable<string>, chain: ChainView): Set<string> {
  const outputs = new Set<string>();
  const family = new Set(txids);
  for (const txid of family) {
    for (const { vout } of chain.present(txid)?.outputs ?? []) {
      const outpoint = `${txid}:${vout}`;
      outputs.add(outpoint);
      const spender = chain.spenderOf(outpoint);
      if (spender !== undefined) family.add(spender);
    }
  }
  return outputs;
}
