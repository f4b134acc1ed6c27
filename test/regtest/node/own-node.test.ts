import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { obtainBitcoind } from '../../../main/chain/bitcoind/find';
import { notedEndpoint } from '../../../main/chain/bitcoind/folder';
import { freePort } from '../../../main/chain/bitcoind/process';
import { Connection } from '../../../main/chain/core/connection';
import { codeOf, PASSWORD, startApp } from '../../support/app';
import { tempFolder } from '../../support/folders';
import { withTestKeys } from '../../support/keys';

const env = { QUORATE_BITCOIND: await obtainBitcoind(process.env) };
let quorate;
let folder;
afterAll(() => quorate.close());

const status = () => quorate.call('node.status', {});
const connected = () => expect.poll(async () => (await status()).state, { timeout: 60_000 }).toBe('connected');
const isRunning = () => existsSync(join(folder, 'regtest', 'bitcoind.pid'));
const lastLogLine = () =>
  readFileSync(join(folder, 'regtest', 'debug.log'), 'utf8')
    .trim()
    .split('\n')
    .at(-1);
async function rpc(...command) {
  const node = await Connection.open(await notedEndpoint({ folder, network: 'regtest' }));
  return (await node.batch([command]))[0];
}

test('nothing is downloaded or saved unless the user agrees', async () => {
  quorate = await startApp({ env: { QUORATE_BITCOIND: '', PATH: '', XDG_CACHE_HOME: tempFolder() } });
  expect(await quorate.call('node.ownNode', {})).toMatchObject({ installed: false, running: false, begun: false });
  expect(await codeOf(quorate.call('node.start', {}))).toBe('bitcoind-missing');
  expect((await quorate.call('node.settings', {})).settings).toEqual({});
  await quorate.close();
});

test('a pruned node starts, has no peers on regtest, and syncs a wallet', async () => {
  quorate = await startApp({ env });
  ({ folder } = await quorate.call('node.ownNode', {}));
  expect((await quorate.call('node.start', {})).source).toBe('own-node');
  await connected();
  expect([await rpc('getconnectioncount'), (await rpc('getblockchaininfo')).pruned]).toEqual([0, true]);
  const content = Buffer.from(withTestKeys('wsh(sortedmulti(2,@0,@1))'));
  const { id: wallet } = await quorate.call('wallet.import', { name: 'Family', content });
  await rpc('generatetoaddress', 1, (await quorate.call('wallet.receive', { wallet })).address);
  expect(await quorate.call('chain.sync', { wallet })).toMatchObject({ immatureSats: 5_000_000_000, scan: 'done' });
});

test('it stops cleanly when Quorate quits, and a command does not start it', async () => {
  quorate = await quorate.restart();
  expect([isRunning(), lastLogLine()]).toEqual([false, expect.stringMatching(/Shutdown:? done/)]);
  expect((await status()).problem).toMatchObject({
    code: 'node-stopped',
    message: expect.stringContaining('node run'),
  });
});

test('a window starts it, keeps it through a lock, and shares it with commands', async () => {
  const command = quorate;
  quorate = await startApp({ env, home: command.home, shell: 'browser' });
  await connected();
  await quorate.call('session.lock', {});
  expect(await command.call('node.status', {})).toMatchObject({ state: 'connected', height: 1 });
  await command.close();
  await quorate.call('session.unlock', { password: PASSWORD });
});

test('a proxy that is set restarts it, and is its way to peers of every kind', async () => {
  const proxy = `127.0.0.1:${await freePort()}`;
  await quorate.call('node.start', { proxy });
  await connected();
  const reachable = (await rpc('getnetworkinfo')).networks.filter((network) => network.reachable);
  expect(Object.fromEntries(reachable.map((network) => [network.name, network.proxy]))).toEqual({
    ipv4: proxy,
    ipv6: proxy,
    onion: proxy,
  });
});

test('once the user stops it, it stays stopped until started; choosing another source stops it too', async () => {
  await quorate.call('node.stop', {});
  expect([(await status()).problem.code, isRunning()]).toEqual(['node-stopped', false]);
  await quorate.call('node.start', {});
  await connected();
  await quorate.call('node.save', { settings: { port: await freePort() } });
  expect([isRunning(), lastLogLine()]).toEqual([false, expect.stringMatching(/Shutdown:? done/)]);
});
