import { randomBytes } from 'node:crypto';
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { storeSettings } from '../../../main/services/node/settings';
import { listLinks } from '../../../main/services/remote/records';
import { codeOf } from '../../support/app';
import { tempFolder } from '../../support/folders';
import { startSocks } from '../node/servers';
import { bytes } from '../payments/rig';
import { paymentsOf, settle, skipDays, useStage, walletsOf } from './peers';

const stage = useStage();
const stateAt = async (app, { id }) => (await app.call('remote.sharing', { id })).deliveries[0].state;
const everyNth = (n) => {
  let count = 0;
  return () => ++count % n === 0;
};

test('relays that drop, refuse, repeat, reorder, page, guard or are down deliver it all between them', async () => {
  const relays = [await stage.relay(), await stage.relay({ guarded: true }), await stage.relay()];
  Object.assign(relays[0].faults, { drop: everyNth(2), arrange: (events) => [...events, ...events].reverse() });
  Object.assign(relays[1].faults, { refuse: everyNth(3), pageSize: 3 });
  relays[2].faults.down = true;
  const { people, pay, sign, find } = await stage.wallet(1, { relays });
  const [home, bank] = people;
  const payment = await pay(100_000);
  await home.call('remote.share', { id: payment.id });
  await sign(home, payment.id, 0);
  await settle(...people);
  await sign(bank, (await find(bank, payment)).id, 1);
  await settle(...people);
  expect((await find(home, payment)).complete).toBe(true);
  expect((await home.call('remote.sync', {})).relays[2].problem).toMatch(/closed the connection/);
});

test('"sent" is not "received": what a relay refuses or loses goes again, a week later too', async () => {
  const {
    people: [home, bank],
    pay,
    relay,
    find,
  } = await stage.wallet(1, { relays: [await stage.relay({ guarded: true })] });
  const payment = await pay(100_000);
  await home.call('remote.share', { id: payment.id });
  relay.faults.down = true;
  expect(await codeOf(home.call('remote.sync', {}))).toBe('remote-unreachable');
  Object.assign(relay.faults, { down: false, refuse: () => true });
  expect(await home.call('remote.sync', {})).toMatchObject({
    sent: 0,
    relays: [{ problem: expect.stringMatching(/slow down/) }],
  });
  expect(await stateAt(home, payment)).toBe('queued');
  Object.assign(relay.faults, { refuse: null, drop: () => true });
  await settle(home, bank);
  expect([await stateAt(home, payment), await find(bank, payment)]).toEqual(['sent', undefined]);

  relay.faults.drop = null;
  skipDays(1);
  await home.call('remote.sync', {});
  skipDays(7);
  await bank.call('remote.sync', {});
  expect(await find(bank, payment)).toBeDefined();
  await home.call('remote.sync', {});
  expect(await stateAt(home, payment)).toBe('received');
});

test('a restored backup gets back what it lost, its own signature included, though the relay kept nothing', async () => {
  const {
    people: [home, bank],
    pay,
    relay,
    sign,
    find,
    cosigners,
    wallet,
  } = await stage.wallet();
  const copy = tempFolder();
  cpSync(bank.home, copy, { recursive: true });
  const payment = await pay(100_000);
  await home.call('remote.share', { id: payment.id });
  await settle(home, bank);
  await sign(bank, (await find(bank, payment)).id, 1);
  const { index } = await bank.call('wallet.receive', { wallet });
  await settle(home, bank);
  relay.events.length = 0;
  skipDays(1);
  const restored = await stage.person('Bank', [relay], { home: copy });
  await settle(restored, home);
  expect((await find(restored, payment)).signedBy).toEqual([cosigners[1].fingerprint]);
  expect((await restored.call('wallet.receive', { wallet })).index).toBe(index + 1);
});

test('a PSBT of nearly 2 MiB arrives in parts, only lost parts go again, and a larger one is refused', async () => {
  const {
    people: [home, bank],
    pay,
    relay,
    wallet,
    find,
  } = await stage.wallet();
  async function padded(size) {
    const psbt = parsePsbt(Buffer.from((await pay(100_000)).psbt, 'base64'));
    const global = [...psbt.global, { type: 0xf0, key: Uint8Array.of(1), value: randomBytes(size) }];
    return home.call('payment.import', { wallet, content: serializePsbt({ ...psbt, global }) });
  }
  const [fits, over] = [await padded(2 ** 21 - 5_000), await padded(2 ** 21)];
  expect(await codeOf(home.call('remote.share', { id: over.id }))).toBe('too-large');
  await home.call('remote.share', { id: fits.id });
  const large = () => relay.events.filter(({ content }) => content.length > 20_000).length;
  relay.faults.drop = everyNth(10);
  await home.call('remote.sync', {});
  relay.faults.drop = null;
  const firstTime = large();
  await bank.call('remote.sync', {});
  expect(await find(bank, fits)).toBeUndefined();
  await home.call('remote.sync', {});
  expect(large() - firstTime).toBeLessThan(firstTime / 5);
  await bank.call('remote.sync', {});
  expect((await find(bank, fits)).psbt === fits.psbt).toBe(true);
});

test('a process that stops at any write loses nothing and makes nothing twice', async () => {
  const {
    people: [home],
    wallet,
    pay,
    sign,
    cosigners,
  } = await stage.wallet(0);
  const bank = await stage.person('Bank', []);
  const { invitation, peerId } = await home.call('remote.invite', { wallet });
  const { id } = await bank.call('remote.join', { content: bytes(invitation), name: wallet });
  let stops = 0;
  /** Lets one more write through each time, until the sync ends. */
  async function stumble({ app, call }) {
    const { store } = app;
    const write = store.write.bind(store);
    for (let attempt = 0; ; attempt++) {
      let left = 1 + Math.floor(attempt / 3);
      store.write = (work) => (left-- > 0 ? write(work) : Promise.reject(new Error('stopped')));
      const outcome = await codeOf(call('remote.sync', {}));
      if (outcome === 'no error') break;
      expect(outcome.message).toBe('stopped');
      stops++;
    }
    store.write = write;
  }
  for (const app of [bank, home]) await stumble(app);
  await home.call('remote.accept', { peer: peerId });
  await bank.call('remote.accept', { peer: id });
  const payment = await pay(100_000);
  await sign(home, payment.id, 0);
  await home.call('remote.share', { id: payment.id });
  for (const app of [bank, home, bank, home]) await stumble(app);
  expect(stops).toBeGreaterThan(20);
  expect(await walletsOf(bank)).toHaveLength(1);
  expect(await paymentsOf(bank, wallet)).toMatchObject([{ signedBy: [cosigners[0].fingerprint] }]);
  expect(await stateAt(home, payment)).toBe('received');
});

test('a relay is reached through the proxy, which resolves its name', async () => {
  const {
    people: [home, bank],
    pay,
    relay,
    find,
  } = await stage.wallet();
  const socks = await startSocks(Number(new URL(relay.url).port));
  stage.open.push(socks);
  const payment = await pay(100_000);
  await home.call('remote.share', { id: payment.id });
  await home.call('remote.configure', { relays: ['ws://relay.onion'] });
  await expect(home.call('remote.sync', {})).rejects.toThrow(/through Tor/);
  await storeSettings(home.app, { proxy: `127.0.0.1:${socks.port}` });
  await settle(home, bank);
  expect(new Set(socks.names)).toEqual(new Set(['relay.onion']));
  expect(await find(bank, payment)).toBeDefined();
});

test('a relay that is full of old events is still used, and one that never stops is cut off', async () => {
  const {
    people: [home, bank],
    pay,
    relay,
    find,
  } = await stage.wallet();
  const [{ peerKey }] = await home.app.store.read(listLinks);
  const sample = relay.events.find(({ tags }) => tags[0][1] === peerKey);
  const old = Math.floor(Date.now() / 1000) - 2.1 * 86_400;
  const copies = (length) =>
    Array.from({ length }, (_, at) => ({
      ...sample,
      id: at.toString(16).padStart(64, '0'),
      created_at: Math.floor(old) - at,
    }));
  relay.events.push(...copies(12_000));
  const payment = await pay(100_000);
  await home.call('remote.share', { id: payment.id });
  await settle(home, bank);
  expect(await find(bank, payment)).toBeDefined();
  expect(await stateAt(home, payment)).toBe('received');
  relay.faults.arrange = () => copies(12_000);
  await expect(bank.call('remote.sync', {})).rejects.toThrow(/sent more than/);
});
