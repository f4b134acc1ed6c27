import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { readRawTransactions } from '../../../main/services/sync/raw-transactions';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { startRelay } from '../node/servers';
import { newTreasury, viewOf, watchWallets } from './treasury';

let node;
let relay;
let quorate;
let treasury;
let wallet;
const view = () => viewOf(quorate, wallet);
const scans = () => relay.calls('rescanblockchain').map(({ params }) => params);

async function deleteWatchWallet() {
  const [name] = await watchWallets(node);
  await node.rpc('unloadwallet', name, false);
  for (const folder of ['wallets', ''])
    rmSync(join(node.folder, 'regtest', folder, name), { recursive: true, force: true });
}

// One coin in each of a scan's two steps, the first of them days old.
beforeAll(async () => {
  node = await startBitcoind({ args: [`-mocktime=${Math.floor(Date.now() / 1000) - 5 * 86_400}`] });
  relay = await startRelay(node.port);
  quorate = await startApp({ env: { ...node.env, BITCOIN_RPC_PORT: String(relay.port) } });
  treasury = await newTreasury(node);
  await node.fund(await treasury.receive(0), 1000);
  await node.rpc('generatetodescriptor', 2000, 'raw(6a)');
  await node.rpc('setmocktime', 0);
  await node.fund(await treasury.receive(1), 20_000);
  await node.mine(3);
});
afterEach(() => relay.reset());
afterAll(() => Promise.all([quorate.close(), relay.close(), node.close()]));

describe('birthdays', () => {
  test('a date finds what was paid on that day, and scans little else', async () => {
    wallet = await treasury.importInto(quorate, new Date().toISOString().slice(0, 10));
    expect(await view().balance()).toMatchObject({ scan: 'needed', height: null, syncedAt: null });
    expect(await view().sync()).toMatchObject({ scan: 'done' });
    expect((await view().coins()).map(({ sats }) => sats)).toContain(20_000);
    expect(relay.calls('setlabel')[0].params[1]).toMatch(/from 21\d\d/);
  });

  test('scanning again from an earlier height finds older coins, and one beyond the tip is refused', async () => {
    expect(await codeOf(quorate.call('chain.rescan', { wallet, since: '99999' }))).toBe('bad-since');
    expect((await quorate.call('chain.rescan', { wallet, since: '0' })).confirmedSats).toBe(21_000);
    expect(scans()).toEqual([
      [0, 1999],
      [2000, null],
    ]);
  });
});

describe("the node's wallet", () => {
  test('once unloaded, it is loaded again and catches up', async () => {
    await node.rpc('unloadwallet', (await watchWallets(node))[0], false);
    await node.fund(await treasury.receive(2), 300_000);
    await node.mine();
    expect((await view().sync()).confirmedSats).toBe(321_000);
    expect(scans()).toEqual([]);
  });

  test('once deleted, it is made and scanned again, with no private key', async () => {
    await deleteWatchWallet();
    await node.fund(await treasury.receive(3), 4_000_000);
    await node.mine();
    expect(await view().sync()).toMatchObject({ confirmedSats: 4_321_000, scan: 'done' });
    const [name] = await watchWallets(node);
    expect((await node.wallet(name)('getwalletinfo')).private_keys_enabled).toBe(false);
  });
});

test('N2: an unpruned node fills in what a pruned one could not give', async () => {
  const [{ outpoint }] = await view().coins();
  const isStored = async () =>
    (await quorate.app.store.read((reader) => readRawTransactions(reader, wallet, [outpoint.slice(0, 64)]))).size === 1;
  await deleteWatchWallet();
  await quorate.call('wallet.delete', { wallet });
  wallet = await treasury.importInto(quorate);
  relay.fault = async ({ asks, forward, answer }) =>
    asks('getblockchaininfo') && answer((await forward()).text.replace('"pruned":false', '"pruneheight":2112'));
  expect(await view().sync()).toMatchObject({ confirmedSats: 4_321_000, scan: 'coins-only' });
  expect(await isStored()).toBe(false);

  relay.reset();
  await deleteWatchWallet();
  expect(await view().sync()).toMatchObject({ confirmedSats: 4_321_000, scan: 'done', findings: [] });
  expect(await isStored()).toBe(true);
});

describe('N3: long scans', () => {
  test('a cancelled scan is not shown as final, and resumes where it stopped, even after a restart', async () => {
    await deleteWatchWallet();
    const stop = new AbortController();
    const fractions = [];
    let meanwhile;
    relay.fault = async ({ calls: [{ method, params }] }) => {
      if (method !== 'rescanblockchain' || params[0] === 0) return false;
      meanwhile = await view().balance();
      stop.abort();
      return true;
    };
    const progress = ({ fraction }) => fractions.push(fraction);
    expect(await codeOf(view().sync({ signal: stop.signal, progress }))).toBe('cancelled');
    expect(meanwhile).toMatchObject({ scan: 'running', scanProgress: expect.closeTo(0.95, 1) });
    expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
    expect(relay.calls('abortrescan')).toHaveLength(1);

    quorate = await quorate.restart();
    relay.reset();
    expect((await view().balance()).scan).toBe('needed');
    expect(await view().sync()).toMatchObject({ confirmedSats: 4_321_000, scan: 'done' });
    expect(scans()).toEqual([[2000, null]]);
  });

  test('a scan that outlasts its connection goes on in shorter steps', async () => {
    relay.fault = async ({ calls: [{ method, params }], forward, response }) => {
      if (method !== 'rescanblockchain' || params[1] - params[0] < 1000) return false;
      void forward();
      return response.writeHead(504).end();
    };
    expect(await quorate.call('chain.rescan', { wallet })).toMatchObject({ confirmedSats: 4_321_000, scan: 'done' });
    expect(
      scans()
        .slice(1)
        .map(([first]) => first),
    ).toEqual(expect.arrayContaining([0, 500, 1000, 1500, 2000]));
  });

  test('a scan that the node aborts is not taken for done', async () => {
    relay.fault = ({ asks, answer }) =>
      asks('rescanblockchain') && answer('[{"result":null,"error":{"code":-1,"message":"Rescan aborted."}}]');
    expect(await codeOf(quorate.call('chain.rescan', { wallet }))).toBe('node-scan-stopped');
    expect(await view().balance()).toMatchObject({ scan: 'needed', problem: { code: 'node-scan-stopped' } });
  });

  test('two processes share one scan and one wallet in the node', async () => {
    await deleteWatchWallet();
    const other = await startApp({ env: node.env, home: quorate.home });
    onTestFinished(() => other.close());
    const balances = await Promise.all([view().sync(), viewOf(other, wallet).sync()]);
    expect(balances.map(({ confirmedSats }) => confirmedSats)).toEqual([4_321_000, 4_321_000]);
    expect((await view().balance()).scan).toBe('done');
    expect(await watchWallets(node)).toHaveLength(1);
  });
});

describe('N4: the node goes away', () => {
  test('cached figures stay, marked stale, until it is back with a new cookie', async () => {
    const direct = await startApp({ env: node.env, home: quorate.home });
    onTestFinished(() => direct.close());
    const { sync, balance, history } = viewOf(direct, wallet);
    await node.stop();
    expect(await codeOf(sync())).toBe('node-unreachable');
    expect(await balance()).toMatchObject({
      confirmedSats: 4_321_000,
      scan: 'done',
      problem: { code: 'node-unreachable' },
    });
    expect(await history()).toHaveLength(4);

    await node.restart([]);
    expect(await sync()).toMatchObject({ confirmedSats: 4_321_000, problem: null });
  });

  test('a node that is behind what the wallet has seen does not turn it back', async () => {
    relay.fault = async ({ asks, forward, answer }) =>
      asks('getblockchaininfo') && answer((await forward()).text.replace(/"blocks":\d+/, '"blocks":50'));
    expect(await codeOf(view().sync())).toBe('node-behind');
    expect((await view().balance()).confirmedSats).toBe(4_321_000);
  });

  test('deleting the wallet unloads it from the node', async () => {
    await quorate.call('wallet.delete', { wallet });
    expect(await watchWallets(node)).toEqual([]);
  });
});
