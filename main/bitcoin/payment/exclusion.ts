import { type ChainView, outputsDescendingFrom, parentOf, unconfirmedAncestors } from './lineage';
import { type Fated, isAlive } from './outcome';

/** A version ruled out this deep is as gone as anything in Bitcoin: mined coins are spendable from here. */
const BURIED_DEPTH = 100;

/** The coins that keep a new version and the older ones from both confirming. */
export interface Ties<V> {
  /** To be spent, all of them. */
  coins: string[];
  /** The versions that no coin could exclude. */
  loose: V[];
}

/** How readily a coin may be added: the lowest first, and null for never. */
export type CoinRank = (outpoint: string) => number | null;

export function depthOf({ fate }: Fated, chain: ChainView): number {
  return fate.ruledOutAt === null ? 0 : chain.tipHeight - fate.ruledOutAt + 1;
}

/** Spending any one of these excludes the version: its own coins, and those that come from a rival of it. */
function excludingCoins({ inputs, fate }: Fated, chain: ChainView): Set<string> {
  const coins = outputsDescendingFrom(
    fate.rivals.map(({ txid }) => txid),
    chain,
  );
  for (const input of inputs) coins.add(input);
  return coins;
}

export function excludes(inputs: readonly string[], version: Fated, chain: ChainView): boolean {
  const coins = excludingCoins(version, chain);
  return inputs.some((input) => coins.has(input));
}

/**
 * Adds to `start` until the new version excludes each of the payment's others. It replaces none but the payment's own
 * transactions, and never builds on them, since both would then confirm. A version that a recent block ruled out is
 * excluded too where that can be done, in case of a reorganisation.
 */
export function tieTo<V extends Fated>(
  versions: readonly V[],
  start: readonly string[],
  chain: ChainView,
  rankOf: CoinRank,
): Ties<V> {
  const waiting = new Set(versions.flatMap((version) => (isAlive(version) && version.seenTxid) || []));
  function usable(outpoint: string): boolean {
    const spender = chain.spenderOf(outpoint);
    if (spender !== undefined && !waiting.has(spender)) return false;
    if (!chain.present(parentOf(outpoint)) || rankOf(outpoint) === null) return false;
    return ![...unconfirmedAncestors([outpoint], chain)].some((txid) => waiting.has(txid));
  }

  const coins = [...start];
  const loose: V[] = [];
  let open = versions
    .filter((version) => version.fate.state !== 'confirmed' && depthOf(version, chain) < BURIED_DEPTH)
    .sort((a, b) => Number(isAlive(b)) - Number(isAlive(a)))
    .map((version) => ({ version, ties: excludingCoins(version, chain) }))
    .filter(({ ties }) => !start.some((outpoint) => ties.has(outpoint)));
  for (let next = open[0]; next; next = open[0]) {
    const covered = (outpoint: string): number => open.filter(({ ties }) => ties.has(outpoint)).length;
    const [best] = [...next.ties]
      .filter(usable)
      .sort((a, b) => covered(b) - covered(a) || (rankOf(a) ?? 0) - (rankOf(b) ?? 0));
    if (best === undefined) loose.push(next.version);
    else coins.push(best);
    open = open.slice(1).filter(({ ties }) => best === undefined || !ties.has(best));
  }
  return { coins, loose };
}
