import type { chainMethods } from '../../../shared/api/chain';
import type { Handlers } from '../context';
import { settleFallbacks } from '../payjoin/fallback';
import { parseSince } from '../wallets/birthday';
import { openWallet } from '../wallets/record';
import { walletBalance } from './balance';
import { balanceOverTime, historyPage } from './history';
import { chainState } from './state';
import { rescanWallet, setGap, syncWallet } from './sync';

export const chainHandlers: Handlers<typeof chainMethods> = {
  async 'chain.sync'(app, { wallet }, call) {
    const { id } = (await openWallet(app, wallet)).record;
    await syncWallet(app, id, call);
    await settleFallbacks(app, id);
    return walletBalance(app, id);
  },

  'chain.rescan': async (app, { wallet, since }, call) => rescanWallet(app, wallet, parseSince(since), call),
  async 'chain.setGap'(app, { wallet, gap }) {
    await setGap(app, wallet, gap);
    return {};
  },

  'chain.balance': (app, { wallet }) => walletBalance(app, wallet),
  'chain.history': (app, { wallet, ...query }) => historyPage(app, wallet, query),

  async 'chain.balanceOverTime'(app, { wallet }) {
    const { record } = await openWallet(app, wallet);
    return { points: balanceOverTime(await chainState(app, record.id)) };
  },
};
