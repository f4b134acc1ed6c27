import { expect, test } from 'vitest';
import { codeOf } from '../../support/app';
import { codesOf } from '../payments/rig';
import { settle, useStage } from './peers';

const stage = useStage();

test('a shared payment gathers signatures from two guests, holds its coins, and shows a relay nothing', async () => {
  const { people, wallet, view, relay, pay, sign, find, cosigners, addresses } = await stage.wallet(2);
  const [home, bank, office] = people;
  const payment = await pay(1_543_217, { label: 'Roof repair' });
  expect((await home.call('remote.share', { id: payment.id, note: '<b>Due Friday</b>' })).deliveries).toMatchObject([
    { name: 'Bank', state: 'queued' },
    { name: 'Office', state: 'queued' },
  ]);
  await home.call('remote.sync', {});
  const states = async () =>
    (await home.call('remote.sharing', { id: payment.id })).deliveries.map(({ state }) => state);
  expect(await states()).toEqual(['sent', 'sent']);
  await settle(home, bank);
  expect(await states()).toEqual(['received', 'sent']);
  await settle(...people);

  expect((await bank.call('remote.inbox', { wallet })).payments).toMatchObject([
    { label: 'Roof repair', note: '<b>Due Friday</b>', from: 'Home', waitsForUs: true },
  ]);
  const another = { wallet, recipients: [{ to: await stage.node.newAddress(), sats: 1_500_000 }], feeRateSatPerVb: 2 };
  expect(await codeOf(bank.call('spend.create', another))).toBe('insufficient-funds');

  await office.call('remote.decline', { id: (await find(office, payment)).id, reason: 'Too dear' });
  await sign(bank, (await find(bank, payment)).id, 1);
  await settle(...people);
  expect((await find(office, payment)).signedBy).toEqual([cosigners[1].fingerprint]);
  expect((await bank.call('remote.inbox', { wallet })).payments).toMatchObject([
    { waitsForUs: false, declines: [{ name: 'Office', reason: 'Too dear', ours: false }] },
  ]);

  await office.call('remote.decline', { id: (await find(office, payment)).id, reason: null });
  await sign(office, (await find(office, payment)).id, 2);
  await settle(...people);
  for (const app of people) expect(await find(app, payment)).toMatchObject({ complete: true, status: 'ready' });
  expect((await home.call('remote.sharing', { id: payment.id })).declines).toEqual([]);
  expect(await stage.node.rpc('getrawmempool')).toEqual([]);
  const { txid } = await bank.call('payment.broadcast', { id: (await find(bank, payment)).id });
  expect(await stage.node.rpc('getrawmempool')).toEqual([txid]);
  await stage.node.mine();

  const seen = [
    ...relay.heard,
    ...relay.events.map(({ content }) => Buffer.from(content, 'base64').toString('latin1')),
  ].join();
  const secrets = [txid, '1543217', 'Roof repair', 'Too dear', 'Office', 'cHNidP8', view.firstAddress, ...addresses];
  for (const secret of [
    ...secrets,
    ...cosigners.map(({ xpub }) => xpub),
    ...payment.outputs.map(({ address }) => address),
  ]) {
    expect(seen).not.toContain(secret);
  }
  expect(new Set(relay.events.map(({ kind, tags }) => `${kind} ${tags.map(([name]) => name)}`))).toEqual(
    new Set(['1059 p']),
  );
  expect(new Set(relay.events.map(({ pubkey }) => pubkey)).size).toBe(relay.events.length);
});

test('a bump and a cancellation follow by themselves, as versions, to a guest who was away for all three', async () => {
  const { people, wallet, pay, sign, find, sync } = await stage.wallet(2);
  const [home, bank, office] = people;
  const payment = await pay(300_000);
  await home.call('remote.share', { id: payment.id });
  await sign(home, payment.id, 0);
  await sign(home, payment.id, 1);
  await home.call('payment.broadcast', { id: payment.id });
  await settle(home, bank);
  await bank.call('chain.sync', { wallet });
  const bump = await bank.call('spend.bump', { id: (await find(bank, payment)).id, feeRateSatPerVb: 20 });
  await settle(home, bank);
  await sync();
  const cancel = await home.call('spend.cancel', { id: payment.id, feeRateSatPerVb: 40 });
  await office.call('chain.sync', { wallet });
  await settle(...people);
  for (const app of people) {
    const { timeline } = await find(app, payment);
    expect(timeline.map(({ origin, pays }) => [origin, pays]).slice(1)).toEqual([
      ['bump', true],
      ['cancel', false],
    ]);
    expect(codesOf(await find(app, bump))).not.toContain('duplicate-payment');
  }
  await sign(home, cancel.id, 0);
  await sign(home, cancel.id, 2);
  await home.call('payment.broadcast', { id: cancel.id });
  await stage.node.mine();
  await office.call('chain.sync', { wallet });
  expect((await find(office, payment)).outcome).toBe('void');
});

test.each([
  ['other coins', 1],
  ['the same coin', 0],
])('two who build the same payment from %s are both warned', async (_, theirs) => {
  const { people, wallet, find } = await stage.wallet();
  const { coins } = await people[0].call('coin.list', { wallet });
  const recipients = [{ to: await stage.node.newAddress(), sats: 250_000 }];
  const built = [];
  for (const [at, app] of people.entries()) {
    const outpoints = [coins[at && theirs].outpoint];
    built.push(await app.call('spend.create', { wallet, recipients, feeRateSatPerVb: 3 + at, coins: outpoints }));
    await app.call('remote.share', { id: built[at].id });
  }
  await settle(...people);
  expect(codesOf(await find(people[0], built[1]))).toContain('duplicate-payment');
  expect(codesOf(await find(people[1], built[0]))).toContain('duplicate-payment');
});

test('a deleted payment stays deleted, and is listed as still valid once the others have signed it', async () => {
  const { people, wallet, pay, sign, find } = await stage.wallet();
  const [home, bank] = people;
  const payment = await pay(300_000);
  await home.call('remote.share', { id: payment.id });
  await settle(...people);
  await bank.call('payment.delete', { id: (await find(bank, payment)).id });
  await sign(home, payment.id, 0);
  await sign(home, payment.id, 1);
  await settle(...people);
  expect(await bank.call('payment.list', { wallet })).toMatchObject({
    payments: [],
    stillValid: [{ txid: payment.txid }],
  });
});

test('labels and handed-out addresses converge, and a removed label stays removed', async () => {
  const { people, wallet, addresses } = await stage.wallet(2);
  const [home, bank, office] = people;
  const label = (app, ref, words) => app.call('label.set', { wallet, type: 'addr', ref, label: words });
  await label(home, addresses[0], 'Salary');
  await label(bank, addresses[1], 'From Bank');
  await label(office, addresses[1], 'From Office');
  const handed = await bank.call('wallet.receive', { wallet, label: 'Invoice 7' });
  await settle(office, bank, home);
  await label(office, addresses[0], '');
  await settle(...people);
  const all = [];
  for (const app of people)
    all.push((await app.call('wallet.addresses', { wallet })).addresses.map((each) => each.label));
  expect(all[0]).toEqual(['Invoice 7', expect.stringMatching(/^From/), '']);
  expect(all).toEqual([all[0], all[0], all[0]]);
  expect((await office.call('wallet.receive', { wallet })).index).toBe(handed.index + 1);
});
