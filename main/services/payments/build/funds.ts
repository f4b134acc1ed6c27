import { formatSats } from '../../../../shared/amounts';
import { hasCode, must, QuorateError, reworded } from '../../../../shared/errors';
import type { Tip } from '../../../bitcoin/spend/coin';
import { ancestry, MAX_CHAIN_LENGTH, type Mempool, type Unconfirmed } from '../../../bitcoin/spend/fees';
import type { Reader } from '../../../store/records';
import type { App } from '../../context';
import { type Labels, loadLabels } from '../../labels/store';
import { type ChainState, type Coin, isImmature, readChainState, type WalletTransaction } from '../../sync/state';
import { loadWallet, type StoredWallet } from '../../wallets/record';
import { heldOutpoints } from '../status';

/** All that the store says about one wallet's money, as of one transaction of the store. */
export interface Funds extends StoredWallet {
  chain: ChainState;
  tip: Tip;
  mempool: Mempool;
  labels: Labels;
  /** The pending payment that spends each outpoint. */
  held: ReadonlyMap<string, string>;
}

const SKIPS = {
  held: 'held by pending payments',
  frozen: 'frozen',
  immature: 'newly mined',
  unconfirmed: 'waiting for confirmation',
} as const;

function mempoolOf(chain: ChainState): Mempool {
  const mempool = new Map<string, Unconfirmed>();
  for (const { txid, height, vsize, feeSats, inputs } of chain.transactions.values()) {
    if (height === null) mempool.set(txid, { vsize, feeSats, parents: inputs.map((input) => input.slice(0, 64)) });
  }
  return mempool;
}

export async function loadFunds(app: App, reader: Reader, walletRef: string): Promise<Funds> {
  const stored = await loadWallet(reader, walletRef);
  const { id } = stored.record;
  const chain = await readChainState(app, reader, id);
  return {
    ...stored,
    chain,
    tip: chain.tip ?? { height: 0, medianTime: 0 },
    mempool: mempoolOf(chain),
    labels: await loadLabels(reader, id),
    held: await heldOutpoints(app, reader, id),
  };
}

/**
 * An unconfirmed coin vanishes if any of its ancestors is replaced: by someone else who made that one, or by a
 * replacement of ours that is being signed.
 */
function isDependable({ chain, mempool, held }: Funds, coin: Coin): boolean {
  if (!coin.fromUs) return false;
  const family = [...ancestry([coin.txid], mempool).keys()].map((txid) => must(chain.transactions.get(txid)));
  const stays = ({ fromUs, inputs }: WalletTransaction): boolean => fromUs && !inputs.some((input) => held.has(input));
  return family.length < MAX_CHAIN_LENGTH && family.every(stays);
}

function skipOf(funds: Funds, coin: Coin): keyof typeof SKIPS | null {
  if (funds.held.has(coin.outpoint)) return 'held';
  if (funds.labels.frozen.has(coin.outpoint)) return 'frozen';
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
export function setAside(funds: Funds): string[] {
  const sums = new Map<string | null, number>();
  for (const coin of funds.chain.coins.values()) {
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
