import { X509Certificate } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { freePort } from '../../../main/chain/bitcoind/process';
import { openSource } from '../../../main/services/node/connection';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { indexChain, startElectrum } from '../../support/electrum-server';
import { newTreasury, viewOf } from '../chain/treasury';
import { selfSigned, startSocks } from './servers';

const HISTORY = 'blockchain.scripthash.get_history';
const SUBSCRIBE = 'blockchain.scripthash.subscribe';
const MERKLE = 'blockchain.transaction.get_merkle';
const GET = 'blockchain.transaction.get';
const BROADCAST = 'blockchain.transaction.broadcast';

let node;
let index;
let treasury;
let mined;
let waiting;
let foreign;
const opened = [];
function kept(thing) {
  opened.push(thing);
  return thing;
}

beforeAll(async () => {
  node = await startBitcoind();
  index = indexChain(node);
  treasury = await newTreasury(node);
  mined = await node.fund(await treasury.receive(0), 0x123456);
  foreign = await node.fund(await node.newAddress(), 5000);
  await node.mine(3);
  waiting = await node.fund(await treasury.receive(1), 7000);
});
afterAll(async () => {
  await Promise.all(opened.map((each) => each.close()));
  await node.close();
});

const WHOLE = { confirmedSats: 0x123456, unconfirmedSats: 7000, scan: 'done', problem: null };
const newServer = async (options = {}) => kept(await startElectrum(node, { index, ...options }));

/** A new Quorate that has the wallet, and has never synced. */
async function userOf(...servers) {
  const quorate = kept(await startApp({ env: { QUORATE_ELECTRUM: servers.map(({ url }) => url).join(',') } }));
  const wallet = await treasury.importInto(quorate);
  return { quorate, wallet, ...viewOf(quorate, wallet) };
}

const on = (wanted, change) => (call) => (call.method === wanted ? change(call.result, call) : undefined);
const flipped = (hex, at) => hex.slice(0, at) + (hex[at] === '0' ? '1' : '0') + hex.slice(at + 1);
const withEntry = (entry) => (history) => (history[0]?.tx_hash === mined ? [...history, entry()] : history);

describe.concurrent('a server that lies or fails is named, and nothing of it is counted', () => {
  const LIES = {
    "a transaction's amount": [
      'node-unproven',
      { fault: on(GET, (hex) => hex.replace('5634120000000000', '5634120100000000')) },
    ],
    'a history that does not match its status': ['node-unproven', { fault: on(HISTORY, () => []) }],
    'a merkle branch': [
      'node-unproven',
      { fault: on(MERKLE, (proof) => ({ ...proof, merkle: proof.merkle.map((hash) => flipped(hash, 0)) })) },
    ],
    'a position beyond the branch': [
      'node-unproven',
      { fault: on(MERKLE, (proof) => ({ ...proof, pos: proof.pos + 2 ** proof.merkle.length })) },
    ],
    'an unconfirmed payment called confirmed': [
      'node-unproven',
      { history: (history) => history.map((entry) => ({ ...entry, height: 111 })) },
    ],
    'a block beyond its tip': [
      'node-unproven',
      { history: (history) => history.map((entry) => ({ ...entry, height: 9999 })) },
    ],
    "a stranger's transaction": ['node-unproven', { history: withEntry(() => ({ tx_hash: foreign, height: 111 })) }],
    'a transaction that does not exist': [
      'node-unproven',
      { history: withEntry(() => ({ tx_hash: 'ab'.repeat(32), height: 0 })) },
    ],
    'a header in the middle': [
      'node-unproven',
      {
        fault: on('blockchain.block.headers', (range) => ({
          ...range,
          headers: range.headers.map((hex, at) => (at === 50 ? flipped(hex, 80) : hex)),
        })),
      },
    ],
    'a height that its headers do not reach': [
      'node-unproven',
      { fault: on('blockchain.headers.subscribe', (tip) => ({ ...tip, height: 1e9 })) },
    ],
    "another chain's genesis block": [
      'wrong-network',
      { fault: on('blockchain.block.header', (hex) => flipped(hex, 159)) },
    ],
    'a protocol that was not offered': ['node-reply', { fault: on('server.version', () => ['Old', '1.2']) }],
    'an answer of the wrong form': ['node-reply', { fault: on(HISTORY, () => [{ tx_hash: 5 }]) }],
    'a line that is not JSON': ['node-reply', { fault: on(HISTORY, (_, { socket }) => void socket.write('<html>\n')) }],
    'a line without end': [
      'node-reply',
      { fault: on(MERKLE, (_, { socket }) => void socket.write(Buffer.alloc(17 << 20, '['))) },
    ],
    'a greeting that never comes': [
      'node-timeout',
      { fault: on('server.version', () => new Promise(() => undefined)) },
    ],
    'hanging up every time': ['node-interrupted', { fault: on(MERKLE, (_, { socket }) => void socket.destroy()) }],
  };
  test.each(Object.entries(LIES))('%s', async (_, [code, mode]) => {
    const server = Object.assign(await newServer(), mode);
    const { sync, balance, history } = await userOf(server);
    await expect(sync()).rejects.toMatchObject({ code, message: expect.stringContaining(server.url) });
    expect(await balance()).toMatchObject({ confirmedSats: 0, unconfirmedSats: 0, problem: { code } });
    expect(await history()).toEqual([]);
    if (code === 'wrong-network') expect(server.calls(SUBSCRIBE)).toEqual([]);
    server.reset();
    expect(await sync()).toMatchObject(WHOLE);
  });
});

describe('a connection', () => {
  test('asks about a gap of addresses once; after that, and after a restart, about no history that it holds', async () => {
    const server = await newServer();
    const { quorate, wallet, sync } = await userOf(server);
    expect(await sync()).toMatchObject({ ...WHOLE, gap: 100 });
    expect(server.calls(SUBSCRIBE).length).toBeLessThan(250);
    await sync();
    server.reset();
    await sync();
    expect(new Set(server.seen.map(({ method }) => method))).toEqual(new Set(['blockchain.headers.subscribe']));
    expect(server.connections).toBe(1);

    expect(await viewOf(kept(await quorate.restart()), wallet).sync()).toMatchObject(WHOLE);
    // Only the address with something unconfirmed.
    expect([HISTORY, GET, MERKLE].map((method) => server.calls(method).length)).toEqual([1, 0, 0]);
  });

  test('that breaks is made again, and what was checked is not fetched again', async () => {
    const server = await newServer();
    const { sync } = await userOf(server);
    server.fault = on(MERKLE, (_, { socket }) => void (server.connections === 1 && socket.destroy()));
    expect(await sync()).toMatchObject(WHOLE);
    expect([server.connections, server.calls(HISTORY).length]).toEqual([2, 2]);
    server.hangUp();
    expect(await sync()).toMatchObject(WHOLE);
  });

  test('that keeps failing is tried less often, unless the user asks', async () => {
    const server = await newServer();
    const { quorate, sync } = await userOf(server);
    server.fault = ({ socket }) => void socket.destroy();
    for (let poll = 0; poll < 10; poll++) expect((await quorate.call('node.status', {})).state).toBe('offline');
    expect(server.connections).toBeLessThan(5);
    server.reset();
    expect(await sync()).toMatchObject(WHOLE);
  });

  test('falls over from a server that is off, and one that lies, to the next; a spare in no need is not contacted', async () => {
    const [liar, honest, spare] = [await newServer(), await newServer(), await newServer()];
    liar.fault = on(GET, (hex) => flipped(hex, 20));
    const { quorate, sync } = await userOf({ url: `tcp://127.0.0.1:${await freePort()}` }, liar, honest, spare);
    expect(await sync()).toMatchObject(WHOLE);
    expect(await quorate.call('node.status', {})).toMatchObject({
      state: 'connected',
      source: 'electrum',
      address: honest.url,
      findings: [
        { code: 'server-set-aside' },
        { code: 'server-set-aside', message: expect.stringContaining(liar.url) },
      ],
    });
    expect(spare.connections).toBe(0);
  });

  test('goes through the proxy, which resolves the name', async () => {
    const identity = selfSigned();
    const server = await newServer({ tls: identity });
    const socks = kept(await startSocks(server.port));
    const { quorate } = await userOf(server);
    const other = kept(await startApp({ home: quorate.home }));
    const host = `${'q'.repeat(56)}.onion`;
    const electrum = [{ url: `ssl://${host}:50002`, fingerprint: new X509Certificate(identity.cert).fingerprint256 }];
    expect((await other.call('node.test', { settings: { electrum } })).problem.code).toBe('node-settings');
    const settings = { electrum, proxy: `127.0.0.1:${socks.port}` };
    expect(await other.call('node.test', { settings })).toMatchObject({ state: 'connected', findings: [] });
    expect(new Set(socks.names)).toEqual(new Set([host]));
  });
});

test('what a server has proven, it cannot take back: by hiding it, unconfirming it, or showing a shorter chain', async () => {
  const server = await newServer();
  const { sync, history } = await userOf(server);
  await sync();
  server.history = (entries) => entries.filter(({ tx_hash }) => tx_hash !== mined);
  expect(await sync()).toMatchObject(WHOLE);
  server.history = (entries) => entries.map((entry) => ({ ...entry, height: 0 }));
  expect(await sync()).toMatchObject(WHOLE);
  server.fault = on('blockchain.headers.subscribe', () => ({ height: 100, hex: index.blocks[100].header }));
  expect(await codeOf(sync())).toBe('node-behind');
  expect(await history()).toMatchObject([{ txid: waiting }, { txid: mined, confirmations: 3 }]);
});

test('a self-signed certificate is shown, then pinned, and a change is refused before a word is sent', async () => {
  const [first, second] = [selfSigned(), selfSigned()];
  const printOf = ({ cert }) => new X509Certificate(cert).fingerprint256.replaceAll(':', '').toLowerCase();
  const server = await newServer({ tls: first });
  const { url } = server;
  const quorate = kept(await startApp());
  const save = (fingerprint?) => quorate.call('node.save', { settings: { electrum: [{ url, fingerprint }] } });
  expect(await save()).toMatchObject({
    problem: { code: 'node-certificate-unknown', details: { fingerprint: printOf(first) } },
    certificates: [{ position: 0, url, fingerprint: printOf(first), changed: false }],
  });
  expect(server.seen).toEqual([]);
  expect(await save(printOf(first))).toMatchObject({ state: 'connected', certificates: [] });
  const byVariable = kept(await startApp({ home: quorate.home, env: server.env }));
  expect((await byVariable.call('node.status', {})).state).toBe('connected');

  server.listener.setSecureContext(second);
  server.hangUp();
  server.reset();
  expect((await quorate.call('node.status', {})).problem.code).toBe('node-certificate-changed');
  expect(server.seen).toEqual([]);
});

test('changing the source keeps every label and payment, and with a server no RPC is tried', async () => {
  const server = await newServer();
  const quorate = kept(await startApp());
  const core = { port: node.port, cookiePath: node.cookiePath };
  await quorate.call('node.save', { settings: core });
  const wallet = await treasury.importInto(quorate);
  const { sync, history } = viewOf(quorate, wallet);
  await sync();
  await quorate.call('label.set', { wallet, type: 'tx', ref: mined, label: 'Inheritance' });
  const recipients = [{ to: await node.newAddress(), sats: 10_000 }];
  const { id } = await quorate.call('spend.create', { wallet, recipients, feeRateSatPerVb: 2 });
  const snapshot = async () => [await history(), await quorate.call('payment.show', { id })];
  const before = await snapshot();
  expect(before[0][1].label).toBe('Inheritance');
  for (const settings of [{ port: await freePort(), electrum: [{ url: server.url }] }, core]) {
    await quorate.call('node.save', { settings });
    expect(await sync()).toMatchObject(WHOLE);
    const [entries, payment] = await snapshot();
    expect([entries[1], payment]).toEqual([before[0][1], before[1]]);
  }
});

test("a broadcast whose answer is lost is sent again, and a refusal never shows the server's words", async () => {
  const server = await newServer();
  const { quorate, sync, coins } = await userOf(server);
  await sync();
  const hex = await treasury.sign(await coins(), [[await node.newAddress(), 0x123456]]);
  const { txid } = await node.rpc('decoderawtransaction', hex);
  const send = async (transaction = { hex, txid }) => (await openSource(quorate.app)).broadcast(transaction);

  server.fault = on(BROADCAST, () => Promise.reject(new Error('Update your wallet at evil.example')));
  const refusal = await send({ hex: '00', txid: 'ab'.repeat(32) }).catch((error) => error);
  expect(refusal.code).toBe('broadcast-refused');
  expect(JSON.stringify([refusal.message, refusal.details])).not.toContain('evil');

  server.fault = on(BROADCAST, (_, { socket }) => void socket.destroy());
  expect(await codeOf(send())).toBe('broadcast-unknown');
  const { connections } = server;
  server.fault = on(BROADCAST, (_, { socket }) => void (server.connections === connections + 1 && socket.destroy()));
  expect(await codeOf(send())).toBe('no error');
  expect(await node.rpc('getrawmempool')).toContain(txid);
});
