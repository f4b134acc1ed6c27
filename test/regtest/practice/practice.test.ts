import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { obtainBitcoind } from '../../../main/chain/bitcoind/find';
import { startRegtest } from '../../../main/chain/bitcoind/process';
import { createApplication } from '../../../main/services/application';
import { connectNode } from '../../../main/services/node/connection';
import { codeOf, PASSWORD, startApp } from '../../support/app';
import { cleanEnvironment, tempFolder } from '../../support/folders';

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

const lockedApp = (env, home = tempFolder()) =>
  createApplication({ shell: 'cli', env: cleanEnvironment(env), confirm: async () => false }, { home });

describe('practice', () => {
  // Stands where the user's real node would be.
  let knocks = 0;
  const realNode = createServer((socket) => {
    knocks++;
    socket.destroy();
  });
  let quorate;
  let wallet;
  const chainFolder = () => join(quorate.home, 'practice', 'chain');
  const nodePid = () => Number(readFileSync(join(chainFolder(), 'regtest', 'bitcoind.pid'), 'utf8'));
  const balance = () => quorate.call('chain.balance', { wallet });
  async function draft(sats) {
    const { address } = await quorate.call('practice.recipient', {});
    expect(address).toMatch(/^bcrt1q/);
    return quorate.call('spend.create', { wallet, recipients: [{ to: address, sats }], feeRateSatPerVb: 2 });
  }

  beforeAll(async () => {
    await obtainBitcoind(process.env);
    await once(realNode.listen(0, '127.0.0.1'), 'listening');
    const login = { BITCOIN_RPC_USER: 'real', BITCOIN_RPC_PASSWORD: 'real' };
    const env = { BITCOIN_RPC_HOST: '127.0.0.1', BITCOIN_RPC_PORT: String(realNode.address().port), ...login };
    quorate = await startApp({ env, network: 'mainnet' });
  });
  afterAll(async () => {
    await quorate.close();
    realNode.close();
  });

  test('the faucet and the miner refuse to work on a real network', async () => {
    expect(await codeOf(quorate.call('practice.mine', {}))).toBe('not-practice');
    expect(await codeOf(quorate.call('practice.faucet', { wallet: 'any' }))).toBe('not-practice');
    expect(await codeOf(quorate.call('practice.recipient', {}))).toBe('not-practice');
    expect((await quorate.call('practice.leave', {})).store).toBe('unlocked');
  });

  test('a double click starts one chain, with a 2-of-3 whose money is confirmed', async () => {
    const [first, second] = await Promise.all([quorate.call('practice.start', {}), quorate.call('practice.start', {})]);
    wallet = first.walletId;
    expect(second.walletId).toBe(wallet);
    expect(first.session).toMatchObject({ practice: true, network: 'regtest', store: 'unlocked' });
    const view = await quorate.call('wallet.get', { wallet });
    expect(view.threshold).toBe(2);
    expect(view.cosigners.map(({ softwareKey }) => softwareKey)).toEqual(['Home', 'Office', 'Bank']);
    expect(await balance()).toMatchObject({ confirmedSats: 30_000_000, unconfirmedSats: 0, scan: 'done' });
  });

  test('the faucet pays, and mining confirms', async () => {
    await quorate.call('practice.faucet', { wallet, sats: 29_000_000 });
    expect(await balance()).toMatchObject({ confirmedSats: 30_000_000, unconfirmedSats: 29_000_000 });
    await quorate.call('practice.mine', {});
    expect(await balance()).toMatchObject({ confirmedSats: 59_000_000, unconfirmedSats: 0 });
    expect(await codeOf(quorate.call('practice.faucet', { wallet, sats: 1e14 }))).toBe('faucet-refused');
    expect(await codeOf(quorate.call('practice.faucet', { wallet, address: 'nonsense' }))).toBe('bad-address');
  });

  test.each([1_000_000, 'max'])(
    'R1: a tampered copy of a payment of %s is blocked, and the original is not',
    async (sats) => {
      const { id } = await draft(sats);
      await quorate.call('payment.sign', { id, key: 'Home' });
      const copy = await quorate.call('practice.tamper', { id });
      const blocks = ({ findings }) => findings.filter(({ severity }) => severity === 'block').map(({ code }) => code);
      expect(blocks(copy)).toEqual(['false-change']);
      expect(await codeOf(quorate.call('payment.sign', { id: copy.id, key: 'Home' }))).toBe('blocked');
      expect(blocks(await quorate.call('payment.show', { id }))).toEqual([]);
      for (const spent of [id, copy.id]) await quorate.call('payment.delete', { id: spent });
    },
  );

  test('neither BITCOIN_RPC_* nor the settings lead practice to the real node', async () => {
    expect(await quorate.call('node.status', {})).toMatchObject({ state: 'connected' });
    expect(await codeOf(quorate.call('node.save', { settings: { port: 1 } }))).toBe('in-practice');
    expect(knocks).toBe(0);
  });

  test('mining goes on when many blocks have pushed the chain hours ahead of the clock', async () => {
    const node = await connectNode(quorate.app);
    const ahead = Math.floor(Date.now() / 1000) + 4 * 3600;
    await node.batch([
      ['setmocktime', ahead],
      ['generatetodescriptor', 11, 'raw(6a)'],
      ['setmocktime', 0],
    ]);
    await quorate.call('practice.mine', { blocks: 2 });
    expect((await balance()).height).toBe(node.info.height + 13);
  });

  test('leaving stops the node, and the real store has nothing of practice', async () => {
    const pid = nodePid();
    expect(await quorate.call('practice.leave', {})).toMatchObject({
      practice: false,
      network: 'mainnet',
      store: 'locked',
    });
    expect(isAlive(pid)).toBe(false);
    await quorate.call('session.unlock', { password: PASSWORD });
    expect((await quorate.call('wallet.list', {})).wallets).toEqual([]);
  });

  test('a node left running by a killed Quorate is replaced, and the wallet is as it was', async () => {
    const args = [`-mocktime=${readFileSync(join(chainFolder(), 'clock'))}`];
    const leftover = await startRegtest(await obtainBitcoind(process.env), chainFolder(), { args });
    writeFileSync(join(chainFolder(), 'rpc-port'), String(leftover.port));
    expect((await quorate.call('practice.start', {})).walletId).toBe(wallet);
    await leftover.ended;
    expect((await balance()).confirmedSats).toBe(59_000_000);
  });

  test('closing the app stops the node, and erasing removes all of practice', async () => {
    const pid = nodePid();
    quorate = await quorate.restart();
    expect(isAlive(pid)).toBe(false);
    await quorate.call('practice.leave', { erase: true });
    expect(existsSync(join(quorate.home, 'practice'))).toBe(false);
    expect(existsSync(join(quorate.home, 'mainnet.sqlite'))).toBe(true);
  });
});

test('with no bitcoind at hand, practice asks before it downloads', async () => {
  const cache = tempFolder();
  const quorate = lockedApp({ PATH: '', QUORATE_BITCOIND: '', XDG_CACHE_HOME: cache });
  expect(await codeOf(quorate.call('practice.start', {}))).toBe('bitcoind-missing');
  expect((await quorate.call('session.state', {})).practice).toBe(false);
  expect(readdirSync(cache)).toEqual([]);
  await quorate.close();
});

test('a bitcoind that will not start is reported in its own words', async () => {
  const program = join(tempFolder(), 'bitcoind');
  writeFileSync(program, '#!/bin/sh\n[ "$1" = -version ] && exit 0\necho "Error: no room" >&2\nexit 1\n', {
    mode: 0o755,
  });
  const quorate = lockedApp({ QUORATE_BITCOIND: program });
  await expect(quorate.call('practice.start', {})).rejects.toMatchObject({
    code: 'bitcoind-failed',
    message: expect.stringContaining('no room'),
  });
  await quorate.close();
});

test('the demo confirms a spend, and leaves nothing behind', async () => {
  const [home, temporary] = [tempFolder(), tempFolder()];
  vi.stubEnv('TMPDIR', temporary);
  const quorate = lockedApp({}, home);
  const folders = new Set();
  const progress = () => readdirSync(temporary).map((name) => folders.add(name));
  const result = await quorate.call('practice.demo', {}, { progress }).finally(() => vi.unstubAllEnvs());
  await quorate.close();
  expect(result).toEqual({ txid: expect.stringMatching(/^[0-9a-f]{64}$/), confirmations: 1 });
  expect(folders.size).toBe(1);
  expect([...readdirSync(temporary), ...readdirSync(home)]).toEqual([]);
});
