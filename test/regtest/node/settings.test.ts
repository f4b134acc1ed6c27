import { createHmac } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../main/chain/bitcoind/process';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { tempFolder } from '../../support/folders';
import { selfSigned, startRelay, startSocks } from './servers';

const login = { user: 'treasurer', password: 'p@ss: wörd' };
const ONION = `${'q'.repeat(56)}.onion`;
const userHome = tempFolder();

let node;
let quorate;
const tried = (settings) => quorate.call('node.test', { settings });
const problemOf = async (settings) => (await tried(settings)).problem?.code;
function closedAfter(server) {
  onTestFinished(() => server.close());
  return server;
}

beforeAll(async () => {
  const hashed = createHmac('sha256', 'salt').update(login.password).digest('hex');
  node = await startBitcoind({ args: [`-rpcauth=${login.user}:salt$${hashed}`], blocks: 3 });
  quorate = await startApp({ env: { HOME: userHome } });
});
afterAll(() => Promise.all([quorate.close(), node.close()]));

test("the cookie is found by way of the user's bitcoin.conf, and its absence is explained", async () => {
  const { problem } = await tried({ port: node.port });
  expect(problem).toMatchObject({ code: 'node-auth', message: expect.stringContaining(userHome) });
  for (const folder of ['.bitcoin', 'Library/Application Support/Bitcoin']) {
    mkdirSync(join(userHome, folder), { recursive: true });
    writeFileSync(join(userHome, folder, 'bitcoin.conf'), `datadir=${node.folder}\n`);
  }
  expect(await tried({ port: node.port })).toMatchObject({
    state: 'connected',
    address: `127.0.0.1:${node.port}`,
    height: 3,
    software: expect.stringMatching(/^Bitcoin (Core|Knots) \d\d\.\d+$/),
    problem: null,
    findings: [],
  });
});

test('a node that is off, or a wrong password, is a state and not a failure', async () => {
  expect(await tried({ port: await freePort() })).toMatchObject({
    state: 'offline',
    problem: { code: 'node-unreachable' },
  });
  expect(await problemOf({ port: node.port, ...login, password: 'wrong' })).toBe('node-auth');
});

test('a saved password is used, is never shown, and is not sent to another host', async () => {
  expect((await quorate.call('node.save', { settings: { port: node.port, ...login } })).state).toBe('connected');
  const shown = await quorate.call('node.settings', {});
  expect(shown).toEqual({ settings: { port: node.port, user: login.user }, hasPassword: true, overridden: [] });
  expect((await tried(shown.settings)).state).toBe('connected');
  expect(await problemOf({ ...shown.settings, host: 'localhost' })).toBe('node-settings');
});

test('settings that could never work are refused, and the old ones stay', async () => {
  expect(await codeOf(quorate.call('node.save', { settings: { host: ONION, ...login } }))).toBe('node-settings');
  expect((await quorate.call('node.status', {})).state).toBe('connected');
});

test('the environment wins over the stored settings', async () => {
  const relay = closedAfter(await startRelay(node.port));
  const other = await startApp({ home: quorate.home, env: { ...node.env, BITCOIN_RPC_PORT: String(relay.port) } });
  onTestFinished(() => other.close());
  expect(await other.call('node.status', {})).toMatchObject({ state: 'connected', address: `127.0.0.1:${relay.port}` });
  expect((await other.call('node.settings', {})).overridden).toContain('BITCOIN_RPC_COOKIE');
});

test('a node older than 26 is named as too old', async () => {
  const relay = closedAfter(await startRelay(node.port));
  relay.fault = ({ asks, answer }) =>
    asks('getnetworkinfo') && answer('[{"result":{"version":250200,"subversion":"/Satoshi:25.2.0/"},"error":null}]');
  expect(await tried({ port: relay.port, ...login })).toMatchObject({
    software: 'Bitcoin Core 25.2',
    problem: { code: 'node-too-old' },
  });
});

test('over TLS, the password goes only to the holder of the certificate that was given', async () => {
  const identity = selfSigned();
  const relay = closedAfter(await startRelay(node.port, identity));
  const settings = { port: relay.port, tls: true, ...login };
  vi.stubEnv('NODE_TLS_REJECT_UNAUTHORIZED', '0');
  onTestFinished(() => vi.unstubAllEnvs());
  expect(await problemOf(settings)).toBe('node-tls');
  expect(await problemOf({ ...settings, certificate: selfSigned().cert })).toBe('node-tls');
  expect(relay.seen).toEqual([]);
  expect((await tried({ ...settings, certificate: identity.cert })).state).toBe('connected');
});

test('a .onion name is resolved by the proxy, and needs no warning', async () => {
  const socks = closedAfter(await startSocks(node.port));
  const settings = { host: ONION, proxy: `127.0.0.1:${socks.port}`, ...login };
  expect(await tried(settings)).toMatchObject({ state: 'connected', findings: [] });
  expect(new Set(socks.names)).toEqual(new Set([ONION]));
  expect(await problemOf({ ...settings, proxy: `127.0.0.1:${await freePort()}` })).toBe('node-unreachable');
});

test('a password that would cross a network in the clear is warned of, and TLS through the proxy ends that', async () => {
  const identity = selfSigned('node.test');
  const relay = closedAfter(await startRelay(node.port, identity));
  const [plain, secure] = [closedAfter(await startSocks(node.port)), closedAfter(await startSocks(relay.port))];
  const settings = { host: 'node.test', ...login, certificate: identity.cert };
  const inTheClear = await tried({ ...settings, proxy: `127.0.0.1:${plain.port}` });
  expect(inTheClear).toMatchObject({
    state: 'connected',
    findings: [{ code: 'cleartext-password', severity: 'warn' }],
  });
  const overTls = { ...settings, tls: true, proxy: `127.0.0.1:${secure.port}` };
  expect(await tried(overTls)).toMatchObject({ state: 'connected', findings: [] });
  expect(await problemOf({ ...overTls, host: 'other.test' })).toBe('node-tls');
});
