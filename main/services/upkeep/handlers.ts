import type { chainMethods } from '../../../shared/api/chain';
import type { walletMethods } from '../../../shared/api/wallets';
import type { Handlers } from '../context';
import { walletBalance } from '../sync/balance';
import { forgetWatch, rescanWallet, setGap, syncWallet } from '../sync/sync';
import { parseSince } from '../wallets/birthday';
import { deleteWallet } from '../wallets/edit';
import { openWallet } from '../wallets/record';
import { afterSync } from './after-sync';

export const syncHandlers = {
  async 'chain.sync'(app, { wallet }, call) {
    const { id } = (await openWallet(app, wallet)).record;
    await syncWallet(app, id, call);
    await afterSync(app, id);
    return walletBalance(app, id);
  },

  'chain.rescan': async (app, { wallet, since }, call) => rescanWallet(app, wallet, parseSince(since), call),

  async 'chain.setGap'(app, { wallet, gap }) {
    await setGap(app, wallet, gap);
    return {};
  },
} satisfies Partial<Handlers<typeof chainMethods>>;

export const deletionHandlers = {
  async 'wallet.delete'(app, { wallet }) {
    const unwatched = await deleteWallet(app, wallet);
    if (unwatched) await forgetWatch(app, unwatched);
    return {};
  },
} satisfies Partial<Handlers<typeof walletMethods>>;
