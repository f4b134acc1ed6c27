/** Ten times the usual wallet and store. Each row is set beside the same work at a tenth of the size. */
import { equal } from 'node:assert/strict';
import { withTestKeys } from '../../support/keys';
import { receiveEach } from '../chain';
import { median, timed } from '../measure';
import { paidWallet } from '../paid-wallet';
import { copyOf, MB, newProbe, withServed } from '../product';
import { LARGE, WALLET } from '../stage';
import { MULTISIG } from './derive';
import { seededPayments, timeCreate } from './payment';
import { unlockToBalance } from './window';

const MOST_GROWTH = 12;
const COINS_EACH = 20;
const COIN_SATS = 100_000;

/** A row for each time that was taken at both sizes. */
function growth(sizes: string, large, small) {
  return Object.keys(large).map((work) => ({
    work: `${sizes}: ${work}`,
    unit: 'ms',
    ours: large[work],
    reference: small[work],
    target: MOST_GROWTH,
  }));
}

async function unlockRow(size: string, stage, funded) {
  return {
    work: `${size}: unlock to balance; an empty wallet's`,
    ...(await unlockToBalance('browser', stage, funded)),
  };
}

async function medianMs(items, work) {
  const times = [];
  for (const item of items) times.push((await work(item)).ms);
  return median(times);
}

const thrice = (work) => medianMs([1, 2, 3], work);

/** One process imports the wallet, syncs it, shows its history and pays. Another opens its history from the disk. */
async function useHistory({ node, wallet }, size: number) {
  const funded = await wallet(size);
  const requests = seededPayments(9, await node.newAddress());
  const probe = newProbe();
  const history = (call) => timed(() => call('chain.history', { wallet: WALLET, limit: 100 }));
  const used = await withServed({ env: { ...node.env, ...probe.env } }, async (call) => {
    await call('wallet.import', { name: WALLET, content: new TextEncoder().encode(funded.descriptor) });
    const synced = await timed(() => call('chain.sync', { wallet: WALLET }));
    equal(synced.value.confirmedSats, funded.sats);
    equal((await history(call)).value.total, size);
    return { 'first sync': synced.ms, 'build a payment': await medianMs(requests, (each) => timeCreate(call, each)) };
  });
  const opened = await thrice(() => withServed({ env: node.env, home: funded.newHome() }, history));
  return { times: { ...used, 'first page of history': opened }, peakBytes: probe.read().peakBytes };
}

export async function transactions(stage) {
  // Both are made first, so that both are timed on one chain, and one straight after the other.
  for (const size of [LARGE, 10 * LARGE]) await stage.wallet(size);
  const [small, large] = [await useHistory(stage, LARGE), await useHistory(stage, 10 * LARGE)];
  return [
    ...growth('100,000 transactions; 10,000', large.times, small.times),
    { work: '100,000 transactions: peak memory of main', unit: 'MB', ours: large.peakBytes / MB, target: 600 },
    await unlockRow('100,000 transactions', stage, await stage.wallet(10 * LARGE)),
  ];
}

async function useWallets({ node }, descriptors: string[]) {
  const names = descriptors.map((_, at) => `Wallet ${at + 1}`);
  async function syncAll(call) {
    for (const wallet of names) equal((await call('chain.sync', { wallet })).confirmedSats, COINS_EACH * COIN_SATS);
  }
  const home = await withServed({ env: node.env }, async (call, folder) => {
    for (const [at, name] of names.entries()) {
      await call('wallet.import', { name, content: new TextEncoder().encode(descriptors[at]) });
    }
    await syncAll(call);
    return folder;
  });
  const fresh = (work) => thrice(() => withServed({ env: node.env, home }, (call) => timed(() => work(call))));
  const times = {
    'list them': await fresh(async (call) => equal((await call('wallet.list')).wallets.length, names.length)),
    'sync each, with nothing new': await fresh(syncAll),
  };
  return { times, sats: COINS_EACH * COIN_SATS, newHome: () => copyOf(home) };
}

export async function wallets(stage) {
  const descriptors = Array.from({ length: 50 }, (_, at) => withTestKeys(MULTISIG, { account: at + 1 }));
  for (const descriptor of descriptors)
    await receiveEach(stage.node, descriptor, new Array(COINS_EACH).fill(COIN_SATS));
  const [small, large] = [await useWallets(stage, descriptors.slice(0, 5)), await useWallets(stage, descriptors)];
  return [...growth('50 wallets; 5', large.times, small.times), await unlockRow('50 wallets', stage, large)];
}

async function usePayments({ node }, paid) {
  const request = { wallet: WALLET, recipients: [{ to: await node.newAddress(), sats: 50_000 }], feeRateSatPerVb: 2 };
  const times = await withServed({ env: node.env, home: paid.newHome() }, async (call) => {
    const list = () => timed(() => call('payment.list', { wallet: WALLET }));
    const { payments: listed } = (await list()).value;
    equal(listed.filter(({ outcome, versions }) => outcome === 'paid' && versions.length === 2).length, 2 * paid.count);
    return {
      'list them': await thrice(list),
      'show one': await thrice(() => timed(() => call('payment.show', { id: listed[0].id }))),
      'build another': await thrice(() => timeCreate(call, request)),
    };
  });
  return { ...paid, times };
}

export async function payments(stage) {
  const [few, many] = [await paidWallet(stage.node, 200), await paidWallet(stage.node, 2000)];
  const [small, large] = [await usePayments(stage, few), await usePayments(stage, many)];
  return [...growth('2,000 payments; 200', large.times, small.times), await unlockRow('2,000 payments', stage, large)];
}
