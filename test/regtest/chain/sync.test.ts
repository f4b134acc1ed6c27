import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { advanceIndexes } from '../../../main/services/wallets/indexes';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { startRelay } from '../node/servers';
import { newTreasury, viewOf } from './treasury';

let node;
let relay;
let env;
let quorate;
let stranger;

beforeAll(async () => {
  node = await startBitcoind();
  relay = await startRelay(node.port);
  env = { ...node.env, BITCOIN_RPC_PORT: String(relay.port) };
  quorate = await startApp({ env });
  stranger = await node.newAddress();
});
afterEach(() => relay.reset());
afterAll(() => Promise.all([quorate.close(), relay.close(), node.close()]));

/** A synced wallet with one confirmed coin of a million sats. */
async function fundedWallet() {
  const treasury = await newTreasury(node);
  const wallet = await treasury.importInto(quorate);
  const funding = await node.fund(await treasury.receive(0), 1_000_000);
  const view = viewOf(quorate, wallet);
  expect((await view.sync()).unconfirmedSats).toBe(1_000_000);
  const [block] = await node.mine();
  await view.sync();
  return { ...treasury, ...view, wallet, funding, block };
}

describe('everyday syncing', () => {
  let it;
  let payment;
  beforeAll(async () => {
    it = await fundedWallet();
  });

  test('a receipt is unconfirmed, then confirmed, with the label of its address', async () => {
    const { address, index } = await quorate.call('wallet.receive', { wallet: it.wallet, label: 'Café rent' });
    expect(index).toBe(1);
    const txid = await node.fund(address, 29_000_000);
    expect(await it.sync()).toMatchObject({ confirmedSats: 1_000_000, unconfirmedSats: 29_000_000, scan: 'done' });
    await node.mine(2);
    const height = await node.rpc('getblockcount');
    expect(await it.sync()).toMatchObject({ height, confirmedSats: 30_000_000, unconfirmedSats: 0, problem: null });
    const expected = {
      txid,
      kind: 'received',
      netSats: 29_000_000,
      confirmations: 2,
      feeSats: null,
      label: 'Café rent',
    };
    expect((await it.history())[0]).toMatchObject({ ...expected, addresses: [address], balanceAfterSats: 30_000_000 });
  });

  test('a payment made elsewhere shows its payee, fee and change, and a sweep to change is not lost', async () => {
    const [, large] = await it.coins();
    payment = await it.spend(
      [large],
      [
        [stranger, 9_000_000],
        [await it.change(3), 19_999_000],
      ],
    );
    await it.sync();
    const sweep = await it.spend(await it.coins(), [[await it.change(4), 20_998_500]]);
    expect(await it.sync()).toMatchObject({ confirmedSats: 0, unconfirmedSats: 20_998_500 });
    await node.mine();
    expect((await it.sync()).confirmedSats).toBe(await it.unspentSats());
    expect(await it.history({ limit: 2 })).toMatchObject([
      { txid: sweep, kind: 'self', netSats: -500, feeSats: 500, balanceAfterSats: 20_998_500 },
      { txid: payment, kind: 'sent', netSats: -9_001_000, feeSats: 1000, addresses: [stranger] },
    ]);
  });

  test('history is paged, searched and charted', async () => {
    const all = await it.history();
    expect(await quorate.call('chain.history', { wallet: it.wallet, offset: 1, limit: 2 })).toEqual({
      transactions: all.slice(1, 3),
      total: 4,
      totals: { receivedSats: 30_000_000, sentSats: 9_000_000, feeSats: 1500 },
    });
    const found = async (search) => (await it.history({ search })).map(({ txid }) => txid);
    expect(await found('RENT cafe\u0301')).toEqual([all[2].txid]);
    for (const search of [stranger, payment.slice(0, 12), '0.09000000', 'sent'])
      expect(await found(search)).toEqual([payment]);
    expect(await found('nothing like it')).toEqual([]);
    const { points } = await quorate.call('chain.balanceOverTime', { wallet: it.wallet });
    expect(points.map(({ sats }) => sats)).toEqual([1_000_000, 30_000_000, 20_999_000, 20_998_500]);
  });

  test('a sync with nothing new lists from the last block, and fetches and scans nothing', async () => {
    await it.sync();
    expect(relay.calls('listsinceblock').map(({ params }) => params[0])).toEqual([await node.rpc('getbestblockhash')]);
    expect(['gettransaction', 'rescanblockchain', 'importdescriptors'].flatMap(relay.calls)).toEqual([]);
  });

  test('no xpub, address, txid or label can be found in the data folder', async () => {
    const bytes = Buffer.concat(
      readdirSync(quorate.home, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => readFileSync(join(entry.parentPath, entry.name))),
    );
    const txid = Buffer.from(payment, 'hex');
    const secrets = [
      /tpub\w+/.exec(it.descriptor)[0],
      await it.receive(1),
      stranger,
      'Café',
      payment,
      txid,
      Buffer.from(txid).reverse(),
    ];
    expect(bytes.includes('SQLite format')).toBe(true);
    expect(secrets.filter((secret) => bytes.includes(secret))).toEqual([]);
  });

  test('a transaction whose bytes are not those of its txid is refused, and changes nothing', async () => {
    const before = await it.history();
    await node.fund(await it.receive(2), 0x123456);
    relay.fault = async ({ asks, forward, answer }) =>
      asks('gettransaction') && answer((await forward()).text.replace('5634120000000000', '5634120100000000'));
    expect(await codeOf(it.sync())).toBe('node-reply');
    expect(await it.history()).toEqual(before);
    relay.reset();
    expect((await it.sync()).unconfirmedSats).toBe(0x123456);
  });

  test('mined coins are immature for a hundred blocks', async () => {
    await node.rpc('generateblock', await it.receive(3), []);
    await node.mine(99);
    const young = await it.sync();
    expect(young.immatureSats).toBe(5_000_000_000);
    await node.mine();
    expect(await it.sync()).toMatchObject({ immatureSats: 0, confirmedSats: young.confirmedSats + 5_000_000_000 });
  });

  test('two processes that sync at once agree, and each sees what the other stored', async () => {
    const other = await startApp({ env, home: quorate.home });
    onTestFinished(() => other.close());
    const theirs = viewOf(other, it.wallet);
    const count = (await theirs.history()).length;
    await node.fund(await it.receive(4), 4000);
    await Promise.all([it.sync(), theirs.sync(), it.sync()]);
    await node.fund(await it.receive(5), 5000);
    await it.sync();
    expect(await theirs.history()).toHaveLength(count + 2);
    expect(await theirs.coins()).toEqual(await it.coins());
  });

  test('a window syncs by itself and says so, until it locks', async () => {
    const window = await startApp({ env, home: quorate.home, shell: 'browser' });
    onTestFinished(() => window.close());
    const topics = [];
    window.subscribe(({ topic }) => topics.push(topic));
    const txid = await node.fund(await it.receive(6), 6000);
    await expect.poll(async () => (await it.history()).map((entry) => entry.txid), { timeout: 60_000 }).toContain(txid);
    await expect.poll(() => topics).toContain('wallets');
    await window.call('session.lock', {});
    await new Promise((resolve) => setTimeout(resolve, 200));
    relay.reset();
    await new Promise((resolve) => setTimeout(resolve, 1700));
    expect(relay.seen).toEqual([]);
  });
});

describe('N1: addresses beyond the watched range', () => {
  let it;
  const skipTo = (receive) => quorate.app.store.write((writer) => advanceIndexes(writer, it.wallet, { receive }));
  beforeAll(async () => {
    it = await fundedWallet();
  });

  test('the watch is widened before such an address is shown, even after a key origin was repaired', async () => {
    const origin = { fingerprint: '0badf00d', path: 'm/48h/1h/0h/2h' };
    await quorate.call('wallet.updateCosigner', { wallet: it.wallet, keyIndex: 1, origin });
    await skipTo(1300);
    const { address } = await quorate.call('wallet.receive', { wallet: it.wallet });
    const [{ path }] = relay.calls('importdescriptors');
    expect((await node.wallet(path.slice('/wallet/'.length))('getaddressinfo', address)).ismine).toBe(true);
    await node.fund(address, 1300);
    expect((await it.sync()).unconfirmedSats).toBe(1300);
  });

  test('one handed out with the node away is found later, even if it was paid meanwhile', async () => {
    relay.fault = ({ response }) => response.destroy();
    await skipTo(2600);
    const { address } = await quorate.call('wallet.receive', { wallet: it.wallet });
    await node.fund(address, 2600);
    await node.mine(30);
    relay.reset();
    expect(await it.sync()).toMatchObject({ confirmedSats: 1_003_900, scan: 'done' });
  });
});

describe('N5: the chain changes its mind', () => {
  let it;
  beforeAll(async () => {
    it = await fundedWallet();
  });

  test('a reorganisation unconfirms a receipt, and it confirms again elsewhere', async () => {
    await node.rpc('invalidateblock', it.block);
    expect(await it.sync()).toMatchObject({ confirmedSats: 0, unconfirmedSats: 1_000_000 });
    await node.rpc('generateblock', stranger, []);
    await node.mine(2);
    expect(await it.sync()).toMatchObject({ confirmedSats: 1_000_000, unconfirmedSats: 0 });
    expect(await it.history()).toMatchObject([{ txid: it.funding, confirmations: 2 }]);
  });

  test('a receipt that its sender replaces is not counted twice', async () => {
    const first = await node.fund(await it.receive(1), 50_000);
    await it.sync();
    const { txid } = await node.miner('bumpfee', first);
    expect((await it.sync()).unconfirmedSats).toBe(50_000);
    expect((await it.history()).map((entry) => entry.txid)).toEqual([txid, it.funding]);
    await node.mine();
  });

  test('a reorganisation that takes a confirmed receipt away takes its coin', async () => {
    await node.rpc('generateblock', await it.receive(2), []);
    expect((await it.sync()).immatureSats).toBeGreaterThan(0);
    await node.rpc('invalidateblock', await node.rpc('getbestblockhash'));
    await node.mine(2);
    expect(await it.sync()).toMatchObject({ immatureSats: 0, confirmedSats: 1_050_000, unconfirmedSats: 0 });
    expect((await it.history()).filter(({ takenBack }) => !takenBack)).toHaveLength(2);
    expect((await quorate.call('wallet.receive', { wallet: it.wallet })).index).toBe(3);
  });

  test('a payment whose coin is spent from outside follows: conflicted, and free again after a reorganisation', async () => {
    const [coin] = await it.coins();
    const request = { recipients: [{ to: stranger, sats: 10_000 }], feeRateSatPerVb: 2, coins: [coin.outpoint] };
    const { id } = await quorate.call('spend.create', { wallet: it.wallet, ...request });
    await it.spend([coin], [[stranger, 49_000]]);
    const [block] = await node.mine();
    await it.sync();
    expect((await quorate.call('payment.show', { id })).status).toBe('conflicted');
    await node.rpc('invalidateblock', block);
    await it.sync();
    expect((await quorate.call('payment.show', { id })).status).toBe('draft');
  });

  test('a spend that is evicted gives its coin back', async () => {
    expect((await it.balance()).confirmedSats).toBe(1_000_000);
    await node.restart(['-minrelaytxfee=0.001']);
    expect(await node.rpc('getrawmempool')).toEqual([]);
    expect((await it.sync()).confirmedSats).toBe(1_050_000);
    expect((await it.history()).filter(({ takenBack }) => !takenBack)).toHaveLength(2);
  });
});
