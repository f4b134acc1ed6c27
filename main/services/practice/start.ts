import { QuorateError, throwIfCancelled } from '../../../shared/errors';
import { formatAccountKey } from '../../bitcoin/keys/account';
import { findBitcoind, obtainBitcoind } from '../../chain/bitcoind/find';
import { receive } from '../books/addresses';
import type { App, Call } from '../context';
import { nodeProxy } from '../node/settings';
import { syncWallet } from '../sync/sync';
import { addWallet } from '../wallets/add';
import { draftOfDesign } from '../wallets/drafts';
import { editWallet } from '../wallets/edit';
import { keyHandlers } from '../wallets/keys';
import { listWallets } from '../wallets/record';
import { enterWithChain } from './chain';
import { fillFaucet, mine, payFromFaucet } from './faucet';

export const PRACTICE_KEYS = ['Home', 'Office', 'Bank'] as const;
const WALLET_NAME = 'Practice wallet';
const FIRST_PAYMENTS = [
  { label: 'Practice savings', sats: 25_000_000 },
  { label: 'Practice salary', sats: 5_000_000 },
];

export async function bitcoindFor(app: App, allowDownload: boolean, call: Call): Promise<string> {
  const task = { ...call, proxy: await nodeProxy(app) };
  const program = await (allowDownload ? obtainBitcoind(app.host.env, task) : findBitcoind(app.host.env));
  if (program) return program;
  throw new QuorateError(
    'bitcoind-missing',
    'Practice runs a private chain on Bitcoin Core, which is not on this computer. Let Quorate download it, or install it.',
  );
}

/** Each step is skipped if it is done, so a start that was cut short is finished by the next. */
async function readyWallet(app: App, call: Call): Promise<string> {
  const [oldest] = await app.store.read(listWallets);
  if (oldest) return oldest.record.id;
  call.progress({ message: 'Making three keys and a 2-of-3 wallet' });
  const scriptType = 'p2wsh';
  const { keys } = await keyHandlers['key.list'](app, { scriptType }, call);
  const cosigners = [];
  for (const name of PRACTICE_KEYS) {
    const key =
      keys.find((made) => made.name === name) ??
      (await keyHandlers['key.create'](app, { name, passphrase: '', scriptType }, call));
    cosigners.push({ name, key: formatAccountKey(key) });
  }
  const draft = draftOfDesign({ scriptType, cosigners, policy: { template: 'multisig', threshold: 2 } }, app.network);
  const { id } = await addWallet(app, { ...draft, name: WALLET_NAME, birthday: null });
  // There is nothing to back up and no device to compare with, so set-up's reminders would only distract.
  await editWallet(app, id, ({ record }) => ({
    descriptorSavedAt: Date.now(),
    cosigners: record.cosigners.map((cosigner) => ({ ...cosigner, confirmedAt: Date.now() })),
  }));
  return id;
}

/** Gives the id of the practice wallet, synced and with money in it. */
export async function startPractice(app: App, allowDownload: boolean, call: Call): Promise<string> {
  const program = await bitcoindFor(app, allowDownload, call);
  throwIfCancelled(call.signal);
  call.progress({ message: 'Starting a private practice chain' });
  await enterWithChain(app, program);
  await fillFaucet(app);
  const walletId = await readyWallet(app, call);
  const { confirmedSats, unconfirmedSats } = await syncWallet(app, walletId);
  if (confirmedSats + unconfirmedSats > 0) return walletId;

  call.progress({ message: 'Paying practice money in' });
  for (const { label, sats } of FIRST_PAYMENTS)
    await payFromFaucet(app, (await receive(app, walletId, label)).address, sats);
  await mine(app, 6);
  await syncWallet(app, walletId);
  return walletId;
}
