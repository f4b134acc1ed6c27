import { btcText, totalSats } from '../../../shared/amounts';
import type { CoinView, coinMethods } from '../../../shared/api/coins';
import { QuorateError } from '../../../shared/errors';
import { recoveryOf } from '../../bitcoin/spend/paths';
import { hasLock } from '../../bitcoin/transaction/locks';
import type { App, Handlers } from '../context';
import { setFrozen } from '../labels/store';
import { type Funds, loadFunds } from '../payments/build/funds';
import { type Coin, confirmationsOf, isImmature } from '../sync/state';
import { loadWallet, openWallet } from '../wallets/record';
import { dateIn, dueIn, openingsOf } from './openings';
import { receiptAt, storeRequest } from './receipts';
import { compareLabels } from './search';

type Order = (a: Coin, b: Coin) => number;

function readFunds(app: App, walletRef: string): Promise<Funds> {
  return app.store.read((reader) => loadFunds(app, reader, walletRef));
}

function viewOf({ wallet, chain, tip, labels, held }: Funds, coin: Coin): CoinView {
  const { outpoint, sats, address, place } = coin;
  const recovery = recoveryOf(wallet, coin, tip);
  return {
    outpoint,
    sats,
    confirmations: confirmationsOf(chain, coin.height),
    address,
    place,
    label: labels.coin(coin),
    frozen: labels.frozen.has(outpoint),
    immature: isImmature(chain, coin),
    reused: (chain.timesPaid.get(address) ?? 0) > 1,
    heldBy: held.get(outpoint) ?? null,
    recovery,
    opensAt: recovery && dateIn(recovery.inBlocks, tip),
  };
}

/** Ascending: the youngest, the smallest, or from A to Z with the unlabelled last. */
function orderOf(sort: 'age' | 'amount' | 'label', { chain, labels }: Funds, coins: readonly Coin[]): Order {
  if (sort === 'amount') return (a, b) => a.sats - b.sats;
  if (sort === 'age') return (a, b) => confirmationsOf(chain, a.height) - confirmationsOf(chain, b.height);
  const texts = new Map(coins.map((coin) => [coin, labels.coin(coin)]));
  return (a, b) => compareLabels(texts.get(a) ?? '', texts.get(b) ?? '');
}

function matches({ labels }: Funds, coin: Coin, words: readonly string[]): boolean {
  const text = [labels.coin(coin), coin.address, coin.outpoint, coin.sats, btcText(coin.sats)].join('\n').toLowerCase();
  return words.every((word) => text.includes(word));
}

export const coinHandlers: Handlers<typeof coinMethods> = {
  async 'coin.list'(app, { wallet, search, sort, descending, offset, limit }) {
    const funds = await readFunds(app, wallet);
    const words = search?.toLowerCase().split(/\s+/).filter(Boolean) ?? [];
    const coins = [...funds.chain.coins.values()].filter((coin) => words.length === 0 || matches(funds, coin, words));
    // Ties keep the chain's order, so that pages fetched one by one fit together.
    coins.sort(orderOf(sort, funds, coins));
    if (descending) coins.reverse();
    const page = coins.slice(offset, limit === undefined ? undefined : offset + limit);
    return { coins: page.map((coin) => viewOf(funds, coin)), total: coins.length, totalSats: totalSats(coins) };
  },

  'coin.receipt': (app, { wallet, address }) => receiptAt(app, wallet, address),

  async 'coin.request'(app, { wallet, address, sats }) {
    await app.store.write(async (writer) =>
      storeRequest(writer, (await loadWallet(writer, wallet)).record.id, address, sats),
    );
    return {};
  },

  async 'coin.freeze'(app, { wallet, coins, frozen }) {
    await app.store.write(async (writer) => {
      const { record, chain } = await loadFunds(app, writer, wallet);
      // A mistyped outpoint must not pass for a frozen coin.
      const unknown = coins.find((outpoint) => !chain.outputs.has(outpoint));
      if (unknown) {
        throw new QuorateError(
          'no-such-coin',
          `The coin ${unknown} is not one of this wallet's. Check it, or sync the wallet.`,
        );
      }
      await setFrozen(writer, record.id, coins, frozen);
    });
    return {};
  },

  async 'coin.openings'(app, { wallet }) {
    const funds = await readFunds(app, wallet);
    const frozen = [...funds.labels.frozen].filter((outpoint) => funds.chain.coins.has(outpoint));
    return { openings: openingsOf(funds), frozen };
  },

  async 'coin.due'(app, { wallet }) {
    const locked = (await openWallet(app, wallet)).wallet.paths.some(hasLock);
    return locked ? dueIn(await readFunds(app, wallet)) : { count: 0, sats: 0, soonestInBlocks: null };
  },
};
