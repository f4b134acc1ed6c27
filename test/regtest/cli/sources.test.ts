import { X509Certificate } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startBitcoind } from '../../support/bitcoind';
import { cliUser, startCli } from '../../support/cli';
import { startElectrum } from '../../support/electrum-server';
import { newTreasury } from '../chain/treasury';
import { selfSigned } from '../node/servers';

const identity = selfSigned();
let node;
let server;
let treasury;
beforeAll(async () => {
  node = await startBitcoind();
  server = await startElectrum(node, { tls: identity });
  treasury = await newTreasury(node);
  await node.fundMany([
    [await treasury.receive(150), 1000],
    [await treasury.receive(1900), 20_000],
  ]);
  await node.mine();
});
afterAll(() => Promise.all([server.close(), node.close()]));

const importAs = (user, name, ...options) =>
  user.run(['wallet', 'import', '-', '--name', name, ...options], { stdin: treasury.descriptor });

test('a server is trusted by its fingerprint, and searched deeper on request', async () => {
  const user = cliUser();
  await user('init');
  const { stdout } = await user.run(['node', 'set', '--electrum', server.url]);
  const { fingerprint256 } = new X509Certificate(identity.cert);
  expect(stdout).toContain(fingerprint256);
  const set = await user('node', 'set', '--electrum', server.url, '--fingerprint', fingerprint256);
  expect(set).toMatchObject({ state: 'connected', address: server.url, height: 111 });

  await importAs(user, 'shop', '--gap', '150');
  expect((await user('receive', 'shop')).findings).toMatchObject([{ code: 'not-synced' }]);
  expect(await user('sync', 'shop')).toMatchObject({ confirmedSats: 1000, gap: 150 });
  expect(await user('sync', 'shop', '--gap', '2000')).toMatchObject({ confirmedSats: 21_000, gap: 2000 });
  expect((await user.run(['sync', 'shop', '--gap', '0'])).status).toBe(2);
  expect((await user.run(['node', 'set', '--electrum', server.url, '--host', 'localhost'])).status).toBe(2);
});

test('a node is searched deeper too, back to the birthday', async () => {
  const user = cliUser(node.env);
  await user('init');
  await importAs(user, 'shop');
  expect((await user('sync', 'shop')).confirmedSats).toBe(1000);
  expect(await user('sync', 'shop', '--gap', '2000')).toMatchObject({ confirmedSats: 21_000, scan: 'done' });
});

test('`node run` serves other commands until it is interrupted', async () => {
  const user = cliUser();
  await user('init');
  const run = startCli(['node', 'run'], { env: user.env });
  await run.waitFor(/Block 0/);
  expect(await user('node', 'status')).toMatchObject({ source: 'own-node', state: 'connected' });
  run.child.kill('SIGINT');
  expect(await run.done).toMatchObject({ status: 0, stdout: expect.stringContaining('has stopped') });
  expect((await user('node', 'status')).problem.code).toBe('node-stopped');
});
