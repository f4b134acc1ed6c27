/** With a proxy set, each kind of traffic asks it for the server by name. It refuses, and no other way is tried. */
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { PASSWORD, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { cliUser } from '../../support/cli';
import { root, tempFolder } from '../../support/folders';
import { noTor, startTor } from '../../support/tor';
import { treasuries } from '../spend/treasury';

/** A valid name for a service that does not exist: its key was thrown away. */
const ONION = 'tp7hdkhscdn5pdocjpnd4gwjy6fd2r2vi2mazdhgixbvcvjdw6q2ffyd.onion';

/** Notes what it is asked for, as `startTor` does, and says that the host is unreachable. */
async function startRefusingProxy() {
  const asked = [];
  const server = createServer(async (client) => {
    const next = async () => (await once(client, 'data'))[0];
    client.on('error', () => client.destroy());
    await next();
    client.write(Buffer.of(5, 2));
    const login = await next();
    client.write(Buffer.of(1, 0));
    const request = await next();
    const host = request[3] === 3 ? request.toString('latin1', 5, 5 + request[4]) : 'an address';
    const target = `${host}:${request.readUInt16BE(request.length - 2)}`;
    asked.push({ target, login: login.toString('latin1', 2, 2 + login[1]) });
    client.end(Buffer.of(5, 4, 0, 1, 0, 0, 0, 0, 0, 0));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { port: server.address().port, asked, close: () => server.close() };
}

let node;
let home;
let wallet;
let payment;
beforeAll(async () => {
  node = await startBitcoind();
  const app = await startApp({ env: node.env });
  const shop = await (await treasuries(node))(app, [1_000_000]);
  const to = `bitcoin:${await node.newAddress()}?amount=0.001&pj=https://shop.test/pj`;
  payment = (await shop.sign(await shop.call('spend.create', { recipients: [{ to }], feeRateSatPerVb: 2 }))).id;
  ({ wallet } = shop);
  ({ home } = app);
  await app.close();
});
afterAll(() => node.close());

const ownNode = () => ['node', 'set', '--port', String(node.port), '--cookie', node.cookiePath];
const RELEASE = 'bitcoincore.org:443';

/** Each gives the commands to run in turn. None names the proxy, which was set once, before. */
const TRAFFIC = {
  'a node': [
    'node.test:8332',
    () => [
      ['node', 'set', '--host', 'node.test:8332', '--user', 'me'],
      ['sync', wallet],
    ],
  ],
  'a node behind TLS': ['tls.test:443', () => [['node', 'set', '--host', 'tls.test:443', '--tls', '--user', 'me']]],
  'an Electrum server': ['box.test:50002', () => [['node', 'set', '--electrum', 'ssl://box.test:50002']]],
  'a broadcast to an onion': [
    `${ONION}:50001`,
    () => [
      ['node', 'set', '--electrum', `tcp://${ONION}:50001`],
      ['payment', 'broadcast', payment],
    ],
  ],
  'a payjoin receiver': ['shop.test:443', () => [ownNode(), ['payment', 'payjoin', payment]]],
  'a payjoin directory and its relay': [
    'ohttp.test:443 directory.test:443',
    () => [ownNode(), ['payjoin', wallet, '--directory', 'https://directory.test', '--relay', 'https://ohttp.test']],
  ],
  'a Nostr relay': [
    'nostr.test:443',
    () => [
      ['remote', 'relays', 'wss://nostr.test'],
      ['remote', 'invite', wallet],
      ['remote', 'sync'],
    ],
  ],
  'a price source': ['prices.test:443', () => [['price', 'EUR', '--source', 'https://prices.test']]],
  "a node's download": [RELEASE, () => [['node', 'run', '--download']]],
  "the demo's download, with the store locked": [RELEASE, () => [['demo']]],
};

describe.for([
  ['a proxy', startRefusingProxy, false],
  ['the real Tor', startTor, noTor],
])('through %s', ([, start, absent]) => {
  let proxy;
  let user;
  const log = join(tempFolder(), 'log');

  /** What the commands tried, the test's own node apart, and how the last one ended. */
  async function attempts(commands) {
    writeFileSync(log, '');
    let last;
    for (const command of commands) {
      last = await user.run([...command, '--json'], { nodeArgs: ['-r', join(root, 'test/support/network-guard.cjs')] });
      expect(last.status, last.stdout).not.toBe(2);
    }
    const tried = new Set(readFileSync(log, 'utf8').split('\n').filter(Boolean));
    tried.delete(`connect 127.0.0.1:${node.port}`);
    return { tried: [...tried], code: (last.json.error ?? last.json.problem).code };
  }

  beforeAll(async () => {
    if (absent) return;
    proxy = await start();
    user = cliUser({
      QUORATE_HOME: home,
      QUORATE_PASSWORD: PASSWORD,
      QUORATE_GUARD_LOG: log,
      QUORATE_GUARD_PORTS: `${proxy.port},${node.port}`,
      BITCOIN_RPC_PASSWORD: 'secret',
      // With no bitcoind at hand, one has to be downloaded.
      ...{ PATH: '', QUORATE_BITCOIND: '', XDG_CACHE_HOME: tempFolder() },
    });
    await user(...ownNode(), '--proxy', `127.0.0.1:${proxy.port}`);
  });
  afterAll(() => proxy?.close());

  it.skipIf(absent).each(Object.entries(TRAFFIC))('%s', async (_, [targets, commands]) => {
    const from = proxy.asked.length;
    const { tried, code } = await attempts(commands());
    expect(tried).toEqual([`connect 127.0.0.1:${proxy.port}`]);
    expect([...new Set(proxy.asked.slice(from).map(({ target }) => target))].join(' ')).toBe(targets);
    expect(code).toMatch(/-unreachable$|^download-failed$/);
  });

  it.skipIf(absent)('no two servers share a login, and so a circuit', () => {
    const targetOf = new Map(proxy.asked.map(({ login, target }) => [login, target]));
    expect(targetOf.size).toBeGreaterThan(5);
    for (const { login, target } of proxy.asked) expect([login?.length, targetOf.get(login)]).toEqual([16, target]);
  });

  it.skipIf(absent)(
    'once it is turned off, the guard sees a server tried directly, and an onion not at all',
    async () => {
      const direct = await attempts([['node', 'set', '--no-proxy', '--electrum', 'tcp://box.test:50001']]);
      expect(direct.tried).toEqual(['connect box.test:50001']);
      expect(await attempts([['node', 'set', '--electrum', `tcp://${ONION}:50001`]])).toEqual({
        tried: [],
        code: 'node-settings',
      });
    },
  );
});
