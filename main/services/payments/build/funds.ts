import { formatSats } from '../../../../shared/amounts';
import { hasCode, QuorateError, reworded } from '../../../../shared/errors';
import { unconfirmedAncestors } from '../../../bitcoin/payment/lineage';
import { RESTRICTED_VERSION } from '../../../bitcoin/spend/admission';
import type { Tip } from '../../../bitcoin/spend/coin';
import { ancestry, type Mempool } from '../../../bitcoin/spend/fees';
import { clusterOf, type MempoolView } from '../../../bitcoin/spend/mempool';
import type { Reader } from '../../../store/records';
import type { App } from '../../context';
import { type Labels, loadLabels } from '../../labels/store';
import { type ChainState, type Coin, isImmature } from '../../sync/state';
import { loadWallet, type StoredWallet } from '../../wallets/record';
import { type Holder, holdersIn, type Payment, type PaymentBook, readPaymentBook } from '../book';
import { mempoolViewOf } from '../mempool';

/** All that the store says about one wallet's money, as of one transaction of the store. */
export interface Funds extends StoredWallet {
  book: PaymentBook;
  chain: ChainState;
  tip: Tip;
  mempool: Mempool;
  node: MempoolView;
  labels: Labels;
  /** For each outpoint, a version that may yet spend it. */
  held: ReadonlyMap<string, string>;
  /** The outpoints of unsent versions: a waiting transaction that spends one is about to be replaced. */
  contested: ReadonlySet<string>;
}

const SKIPS = {
  held: 'held by pending payments',
  frozen: 'frozen',
  immature: 'newly mined',
  unconfirmed: 'waiting for confirmation',
} as const;

function holds(holders: readonly Holder[]): Pick<Funds, 'held' | 'contested'> {
  const superseded = ({ payment, version }: Holder): boolean =>
    version.sent ||
    payment.versions.some(({ fate, createdAt }) => fate.state === 'waiting' && createdAt > version.createdAt);
  return {
    held: new Map(holders.flatMap(({ id, version }) => version.inputs.map((outpoint) => [outpoint, id] as const))),
    contested: new Set(holders.flatMap((holder) => (superseded(holder) ? [] : holder.version.inputs))),
  };
}

export async function loadFunds(app: App, reader: Reader, walletRef: string): Promise<Funds> {
  const stored = await loadWallet(reader, walletRef);
  const { id } = stored.record;
  const book = await readPaymentBook(app, reader, id);
  const node = await mempoolViewOf(app, book);
  return {
    ...stored,
    book,
    chain: book.chain,
    tip: book.chain.tip ?? { height: 0, medianTime: 0 },
    mempool: node.waiting,
    node,
    labels: await loadLabels(reader, id),
    ...holds(holdersIn(book)),
  };
}

/** A payment's next version may spend what its older ones hold. */
export function fundsFor(funds: Funds, payment: Payment): Funds {
  return { ...funds, ...holds(holdersIn(funds.book).filter((holder) => holder.payment.id !== payment.id)) };
}

/**
 * An unconfirmed coin vanishes if any of its ancestors is replaced: by someone else who made that one, or by a
 * replacement of ours that is being signed. And the node must have room for a child of it, of any size.
 */
function isDependable({ chain, book, mempool, node, contested }: Funds, coin: Coin): boolean {
  const stays = (txid: string): boolean => {
    const known = chain.transactions.get(txid);
    return known?.fromUs === true && !known.inputs.some((input) => contested.has(input));
  };
  if (!coin.fromUs || ![...unconfirmedAncestors([coin.outpoint], book.view)].every(stays)) return false;
  const family = (node.limits.of === 'cluster' ? clusterOf : ancestry)([coin.txid], mempool);
  return family.size < node.limits.count && mempool.get(coin.txid)?.version !== RESTRICTED_VERSION;
}

function skipOf(funds: Funds, coin: Coin): keyof typeof SKIPS | null {
  const { held, labels } = funds;
  if (held.size > 0 && held.has(coin.outpoint)) return 'held';
  if (labels.frozen.size > 0 && labels.frozen.has(coin.outpoint)) return 'frozen';
  if (isImmature(funds.chain, coin)) return 'immature';
  return coin.height === null && !isDependable(funds, coin) ? 'unconfirmed' : null;
}

/** The coins that selection may pick by itself. */
export function freeCoins(funds: Funds): Coin[] {
  const coins: Coin[] = [];
  for (const coin of funds.chain.coins.values()) if (!skipOf(funds, coin)) coins.push(coin);
  return coins;
}

/** Coins that the user names may be held or unconfirmed: the review then says so. */
export function chosenCoins(funds: Funds, outpoints: readonly string[]): Coin[] {
  return [...new Set(outpoints)].map((outpoint) => {
    const refuse = (code: string, why: string): never => {
      throw new QuorateError(code, `The coin ${outpoint} ${why}`, { details: { outpoint } });
    };
    const coin = funds.chain.coins.get(outpoint);
    if (!coin && funds.chain.outputs.has(outpoint)) return refuse('spent-input', 'is already spent. Choose another.');
    if (!coin) return refuse('no-such-coin', "is not one of this wallet's. Check it, or sync the wallet.");
    if (funds.labels.frozen.has(outpoint)) refuse('frozen-coin', 'is frozen. Unfreeze it first.');
    if (isImmature(funds.chain, coin))
      refuse('immature-coin', 'is newly mined, and needs 100 more blocks on top of its own.');
    return coin;
  });
}

/** Where the balance is that selection may not pick, such as `5,000 sats frozen`. */
export function setAside(funds: Funds, coins: Iterable<Coin> = funds.chain.coins.values()): string[] {
  const sums = new Map<string | null, number>();
  for (const coin of coins) {
    const skip = skipOf(funds, coin);
    sums.set(skip, (sums.get(skip) ?? 0) + coin.sats);
  }
  return Object.entries(SKIPS).flatMap(([skip, words]) => {
    const sats = sums.get(skip);
    return sats ? `${formatSats(sats)} ${words}` : [];
  });
}

/** Runs a plan over the free coins. If they fall short, the refusal says where the rest of the balance is. */
export function withFreeCoins<T>(funds: Funds, plan: (pool: Coin[]) => T): T {
  try {
    return plan(freeCoins(funds));
  } catch (error) {
    if (!hasCode(error, 'insufficient-funds')) throw error;
    const aside = setAside(funds);
    if (aside.length === 0) throw error;
    throw reworded(error, `${error.message} Not counted: ${aside.join('; ')}.`);
  }
}
