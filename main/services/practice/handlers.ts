import { rm } from 'node:fs/promises';
import type { practiceMethods } from '../../../shared/api/practice';
import { addressToScript } from '../../bitcoin/address';
import { receive } from '../books/addresses';
import type { App, Handlers, Resource } from '../context';
import { practiceFolder } from '../node/practice-node';
import { syncWallet } from '../sync/sync';
import { listWalletRecords, openWallet } from '../wallets/record';
import { stopLeftover } from './chain';
import { runDemo } from './demo';
import { checkPractice, mine, payFromFaucet, strangersAddress } from './faucet';
import { forgetPretendCosigner, startPretendCosigner } from './pretend-cosigner';
import { startPractice } from './start';
import { tamperedCopy } from './tamper';

const FAUCET_SATS = 10_000_000;

const turns: Resource<{ app: App; last: Promise<unknown> }> = {
  lifetime: 'app',
  open: (app) => ({ app, last: Promise.resolve() }),
  // A start that was under way when the app closed has a node running by the time it ends.
  async close({ app, last }) {
    await last;
    if (app.practice) await app.leavePractice();
  },
};

/** Starting and leaving take turns, so that a double click starts one node. */
function afterOthers<T>(app: App, work: () => Promise<T>): Promise<T> {
  const queue = app.use(turns);
  const done = queue.last.then(work);
  queue.last = Promise.allSettled([done]);
  return done;
}

async function syncAll(app: App): Promise<void> {
  for (const record of await app.store.read(listWalletRecords)) await syncWallet(app, record.id);
}

export const practiceHandlers: Handlers<typeof practiceMethods> = {
  'practice.start': (app, { allowDownload }, call) =>
    afterOthers(app, async () => {
      const walletId = await startPractice(app, allowDownload, call);
      await forgetPretendCosigner(app);
      return { session: await app.state(), walletId };
    }),

  'practice.leave': (app, { erase }) =>
    afterOthers(app, async () => {
      if (app.practice) await app.leavePractice();
      if (erase) {
        await stopLeftover(app);
        await rm(practiceFolder(app), { recursive: true, force: true, maxRetries: 3 });
      }
      return app.state();
    }),

  async 'practice.faucet'(app, { wallet, address, sats = FAUCET_SATS }) {
    checkPractice(app);
    const { id } = (await openWallet(app, wallet)).record;
    if (address !== undefined) addressToScript(address, app.network);
    const txid = await payFromFaucet(app, address ?? (await receive(app, id, 'From the faucet')).address, sats);
    await syncAll(app);
    return { txid };
  },

  async 'practice.mine'(app, { blocks }, call) {
    await mine(app, blocks, call);
    await syncAll(app);
    return {};
  },

  'practice.recipient': async (app) => ({ address: await strangersAddress(app) }),
  'practice.tamper': (app, { id }) => tamperedCopy(app, id),
  'practice.cosigner': (app, { wallet }) =>
    afterOthers(app, async () => ({ code: await startPretendCosigner(app, wallet) })),
  'practice.demo': (app, _, call) => runDemo(app, call),
};
