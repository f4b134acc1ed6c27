import type { chainMethods } from '../../../shared/api/chain';
import type { walletMethods } from '../../../shared/api/wallets';
import type { Handlers } from '../context';
import { walletBalance } from '../sync/balance';
import { chainState } from '../sync/state';
import { openWallet } from '../wallets/record';
import { listAddresses, receive } from './addresses';
import { balanceOverTime, historyPage } from './history';
import { showTransaction } from './transaction';

export const historyHandlers = {
  'chain.balance': (app, { wallet }) => walletBalance(app, wallet),
  'chain.history': (app, { wallet, ...query }) => historyPage(app, wallet, query),
  'chain.transaction': (app, { wallet, txid }) => showTransaction(app, wallet, txid),

  async 'chain.balanceOverTime'(app, { wallet }) {
    const { record } = await openWallet(app, wallet);
    return { points: balanceOverTime(await chainState(app, record.id)) };
  },
} satisfies Partial<Handlers<typeof chainMethods>>;

export const addressHandlers = {
  'wallet.receive': (app, { wallet, label }) => receive(app, wallet, label),
  'wallet.addresses': (app, { wallet, ...page }) => listAddresses(app, wallet, page),
} satisfies Partial<Handlers<typeof walletMethods>>;
