import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { withTestKeys } from '../../support/keys';
import { startRelay } from '../node/servers';
import { newTreasury, viewOf, watchWallets } from './treasury';

let node;
let quorate;

beforeAll(async () => {
  node = await startBitcoind();
  quorate = await startApp({ env: node.env });
});
afterAll(() => Promise.all([quorate.close(), node.close()]));

async function pay(treasury, index: number, sats: number) {
  await node.fund(await treasury.receive(index), sats);
  await node.mine();
}

describe('an address that was paid before the one that leads to it', () => {
  test('is found by a restore', async () => {
    const treasury = await newTreasury(node);
    await pay(treasury, 1500, 15_000);
    await pay(treasury, 700, 7000);
    const { sync } = viewOf(quorate, await treasury.importInto(quorate));
    expect(await sync()).toMatchObject({ confirmedSats: 22_000, scan: 'done', gap: 1000 });
  });

  test('is found by a wallet that synced in between, however long ago', async () => {
    const treasury = await newTreasury(node);
    const { sync } = viewOf(quorate, await treasury.importInto(quorate));
    await pay(treasury, 1500, 15_000);
    await node.rpc('setmocktime', Math.floor(Date.now() / 1000) + 86_400);
    await node.mine(30);
    expect((await sync()).confirmedSats).toBe(0);
    await pay(treasury, 700, 7000);
    expect(await sync()).toMatchObject({ confirmedSats: 22_000, scan: 'done' });
  });
});

test("an imported wallet's address comes with a warning until its history is known, and a new one's with none", async () => {
  const treasury = await newTreasury(node);
  await pay(treasury, 3, 1000);
  const wallet = await treasury.importInto(quorate);
  const warned = { findings: [{ code: 'not-synced', severity: 'warn' }] };
  expect(await quorate.call('wallet.receive', { wallet })).toMatchObject(warned);
  expect(await quorate.call('wallet.addresses', { wallet })).toMatchObject(warned);
  await viewOf(quorate, wallet).sync();
  expect(await quorate.call('wallet.receive', { wallet })).toMatchObject({ index: 4, findings: [] });

  const cosigners = ['@0', '@1'].map((key) => ({ name: key, key: withTestKeys(key).replace('/<0;1>/*', '') }));
  const policy = { template: 'multisig', threshold: 2 };
  const { id } = await quorate.call('wallet.create', { name: 'New', scriptType: 'p2wsh', cosigners, policy });
  expect((await quorate.call('wallet.receive', { wallet: id })).findings).toEqual([]);
});

test('a node that cannot parse the descriptor watches bare scripts', async () => {
  const relay = await startRelay(node.port);
  const other = await startApp({ env: { ...node.env, BITCOIN_RPC_PORT: String(relay.port) } });
  onTestFinished(() => Promise.all([other.close(), relay.close()]));
  relay.fault = ({ calls: [{ method, params }], answer }) =>
    method === 'importdescriptors' &&
    params[0][0].range &&
    answer('[{"result":[{"success":false,"error":{"code":-5,"message":"unknown function"}}],"error":null}]');
  const treasury = await newTreasury(node);
  await pay(treasury, 2, 50_000);
  const { sync, coins } = viewOf(other, await treasury.importInto(other));
  expect(await sync()).toMatchObject({ confirmedSats: 50_000, scan: 'done' });
  await treasury.spend(await coins(), [[await treasury.change(900), 49_000]]);
  expect(await sync()).toMatchObject({ confirmedSats: 0, unconfirmedSats: 49_000, scan: 'done' });
  relay.reset();
  await sync();
  expect(relay.calls('importdescriptors')).toEqual([]);
  await node.mine();
});

test('with its wallet feature off, a node says what to change, and then works through its filters', async () => {
  const treasury = await newTreasury(node);
  await pay(treasury, 0, 1000);
  const { sync } = viewOf(quorate, await treasury.importInto(quorate));
  const [clock, watched] = [`-mocktime=${Math.floor(Date.now() / 1000) + 86_400}`, await watchWallets(node)];
  await node.restart([clock, '-disablewallet']);
  expect((await quorate.call('node.status', {})).findings).toMatchObject([
    { code: 'node-no-wallet', severity: 'warn', message: expect.stringContaining('blockfilterindex=1') },
  ]);
  expect(await codeOf(sync())).toBe('node-no-wallet');

  await node.restart([clock, '-disablewallet', '-blockfilterindex']);
  await expect.poll(async () => (await quorate.call('node.status', {})).findings).toMatchObject([{ severity: 'info' }]);
  expect(await sync()).toMatchObject({ confirmedSats: 1000, scan: 'done' });
  await node.restart([clock]);
  expect((await watchWallets(node)).sort()).toEqual(watched.sort());
});
