import { expect, test } from 'vitest';
import { unseal } from '../../../main/remote/nostr/envelope';
import { join as joinParts } from '../../../main/remote/nostr/parts';
import { listLinks } from '../../../main/services/remote/records';
import { codeOf } from '../../support/app';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';
import { bytes, fundedWallet } from '../payments/rig';
import { join, pair, paymentsOf, peersOf, sayAs, settle, skipDays, useStage, walletsOf } from './peers';

const stage = useStage();

/** The kinds of message that `app` could read on the relay. */
async function kindsFor(app, relay) {
  const [{ secretKey }] = await app.app.store.read(listLinks);
  const parts = relay.events.flatMap((event) => unseal(event, secretKey) ?? []).map(({ text }) => JSON.parse(text));
  return [...new Set(parts.map(({ digest, data }) => JSON.parse(joinParts(digest, [data])).type))].sort();
}

test.each(['inviter', 'guest'])('nothing about the wallet leaves while only the %s has accepted', async (first) => {
  const {
    people: [home],
    wallet,
    relay,
    view,
  } = await stage.wallet(0);
  const bank = await stage.person('Bank', []);
  const { atHost, atGuest } = await join(home, bank, wallet, 'Ours');
  expect((await peersOf(home))[0].code).toBe((await peersOf(bank))[0].code);
  const steps = [
    () => home.call('remote.accept', { peer: atHost }),
    () => bank.call('remote.accept', { peer: atGuest }),
  ];
  if (first === 'guest') steps.reverse();
  await steps[0]();
  await settle(home, bank);
  expect(await kindsFor(bank, relay)).toEqual(first === 'guest' ? ['receipt'] : ['accept', 'receipt']);
  await steps[1]();
  await settle(home, bank);
  expect(await walletsOf(bank)).toMatchObject([{ name: 'Ours', descriptor: view.descriptor }]);
});

test('an invitation works once and expires, and no relay is contacted before one is chosen', async () => {
  const {
    people: [home],
    wallet,
    relay,
  } = await stage.wallet(0);
  const [bank, late] = [await stage.person('Bank', []), await stage.person('Late', [])];
  expect(await codeOf(bank.call('remote.sync', {}))).toBe('no-relay');
  await home.call('remote.sync', {});
  expect(relay.connections()).toBe(0);

  const { invitation, atHost } = await join(home, bank, wallet);
  const take = (app, text, name = wallet) => app.call('remote.join', { content: bytes(text), name });
  expect(await codeOf(take(bank, invitation, 'Again'))).toBe('invitation-used');
  const second = await take(late, invitation);
  await late.call('remote.accept', { peer: second.id });
  await home.call('remote.accept', { peer: atHost });
  await settle(home, bank, late);
  expect(await peersOf(home)).toMatchObject([{ name: 'Bank', contested: true, state: 'waiting' }]);
  expect((await peersOf(home))[0].code).not.toBe(second.code);
  expect(await kindsFor(late, relay)).toEqual([]);

  const unused = await home.call('remote.invite', { wallet });
  expect(await codeOf(home.call('remote.accept', { peer: unused.peerId }))).toBe('not-joined');
  await take(late, unused.invitation, 'Other');
  await late.call('remote.sync', {});
  skipDays(11);
  expect(await codeOf(take(bank, unused.invitation, 'Other'))).toBe('invitation-expired');
  expect((await home.call('remote.sync', {})).peers[1]).toMatchObject({ code: null, state: 'expired' });
});

test('a removed peer is told, gets nothing more, and is not heard', async () => {
  const {
    people: [home, bank],
    wallet,
    pay,
    relay,
  } = await stage.wallet();
  const payment = await pay(100_000);
  await home.call('remote.share', { id: payment.id });
  await home.call('remote.remove', { peer: (await peersOf(home))[0].id });
  await bank.call('wallet.receive', { wallet, label: 'Late' });
  await settle(bank, home);
  expect([await peersOf(home), await paymentsOf(bank, wallet)]).toEqual([[], []]);
  expect(await peersOf(bank)).toMatchObject([{ state: 'left' }]);
  expect(await kindsFor(bank, relay)).not.toContain('payment');
  expect((await home.call('wallet.addresses', { wallet })).total).toBe(2);
  expect(await codeOf(home.call('remote.share', { id: payment.id }))).toBe('no-peers');
});

test('a guest who has the wallet keeps it, and one who has another shows nothing of it', async () => {
  const {
    people: [home],
    wallet,
    view,
    relay,
  } = await stage.wallet(0);
  const [bank, office] = [await stage.person('Bank', []), await stage.person('Office', [])];
  const other = await fundedWallet(office, stage.node);
  await pair(home, office, wallet, other.wallet);
  expect((await peersOf(office))[0].problem).toMatch(/another wallet/);
  expect((await peersOf(home))[0].problem).toMatch(/another-wallet/);
  expect(await kindsFor(home, relay)).toEqual(['accept', 'hello', 'receipt']);

  await bank.call('wallet.import', { name: 'Mine', content: bytes(view.descriptor) });
  await pair(home, bank, wallet, 'Mine');
  expect(await walletsOf(bank)).toHaveLength(1);
  expect((await bank.call('wallet.receive', { wallet: 'Mine' })).index).toBe(2);
  await bank.call('wallet.delete', { wallet: 'Mine' });
  await settle(bank, home);
  expect((await peersOf(home))[1].state).toBe('left');
});

async function startSetup(keyCount, scriptType) {
  const relay = await stage.relay();
  const [home, bank] = [await stage.person('Home', [relay]), await stage.person('Bank', [])];
  await home.call('remote.startSetup', { name: 'Club', threshold: 2, keyCount, scriptType });
  await pair(home, bank, 'Club');
  const keys = [];
  for (let count = 0; count < 3; count++) keys.push((await coreCosigner(stage.node)).key);
  const add = (app, key) => app.call('remote.addKey', { setup: 'Club', key });
  const setupAt = async (app) => (await app.call('remote.list', {})).setups[0];
  return { relay, home, bank, keys, add, setupAt };
}

test.each(['p2wsh', 'p2tr'])(
  'a guest fills one place of a %s set-up, and has no wallet until the address is confirmed',
  async (scriptType) => {
    const { home, bank, keys, add, setupAt } = await startSetup(3, scriptType);
    for (const key of keys.slice(0, 2)) {
      await add(bank, key);
      await settle(home, bank);
    }
    expect((await setupAt(home)).keys).toMatchObject([{ name: 'Bank', fingerprint: keys[1].slice(1, 9), ours: false }]);
    expect(await codeOf(add(home, keys[1]))).toBe('duplicate-key');
    for (const key of [keys[0], keys[2]]) await add(home, key);
    await settle(home, bank);
    const { result } = await setupAt(bank);
    expect((await setupAt(home)).result).toEqual(result);
    const [first, second] = (await coreAddresses(stage.node, result.descriptor, 2)).receive;
    const confirm = (app, firstAddress) => app.call('remote.confirmSetup', { setup: 'Club', firstAddress });
    await confirm(home, first);
    await home.call('wallet.receive', { wallet: 'Club' });
    await settle(home, bank);
    expect(await codeOf(confirm(bank, second))).toBe('address-mismatch');
    expect(await walletsOf(bank)).toEqual([]);
    await confirm(bank, first);
    await settle(home, bank);
    expect((await bank.call('wallet.receive', { wallet: 'Club' })).address).toBe(second);
  },
);

test("a set-up that leaves the guest's key out cannot be confirmed, and cannot change once it is whole", async () => {
  const { relay, home, bank, keys, add, setupAt } = await startSetup(2, 'p2wsh');
  await add(bank, keys[2]);
  for (const key of keys.slice(0, 2)) await add(home, key);
  await settle(home, bank);
  const { result, plan } = await setupAt(bank);
  expect(await codeOf(bank.call('remote.confirmSetup', { setup: 'Club', firstAddress: result.firstAddress }))).toBe(
    'key-left-out',
  );
  const swapped = keys.slice(1).map((key) => ({ key, name: '', device: 'other' }));
  await sayAs(home, relay, { type: 'setup', at: Date.now() + 1000, plan, keys: swapped });
  await bank.call('remote.sync', {});
  expect((await setupAt(bank)).result).toEqual(result);
  expect((await peersOf(bank))[0].problem).toMatch(/changed after/);
});

test('a relay that holds back a withdrawn key cannot put it in the place of the later one', async () => {
  const { relay, home, bank, keys, add, setupAt } = await startSetup(3, 'p2wsh');
  const before = relay.events.length;
  await add(bank, keys[0]);
  await bank.call('remote.sync', {});
  const heldBack = relay.events.splice(before);
  await add(bank, keys[1]);
  await settle(bank, home);
  relay.events.push(...heldBack);
  await settle(home, bank);
  expect((await setupAt(home)).keys).toMatchObject([{ fingerprint: keys[1].slice(1, 9) }]);
  expect((await setupAt(bank)).keys).toMatchObject([{ ours: true }]);
});
