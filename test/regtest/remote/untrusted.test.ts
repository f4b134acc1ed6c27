import { expect, test } from 'vitest';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { psbtToBase64 } from '../../../main/bitcoin/psbt/serialize';
import { newSecretKey } from '../../../main/remote/nostr/keys';
import { SHARES } from '../../../main/services/remote/shares';
import { codeOf } from '../../support/app';
import { STRANGER } from '../../support/quorum';
import { codesOf, fundedWallet } from '../payments/rig';
import { paymentsOf, peersOf, sayAs, settle, useStage } from './peers';

const stage = useStage();

const offer = ({ psbt }, more = {}) => ({
  type: 'payment',
  psbt,
  after: null,
  kind: null,
  label: { text: '', at: 1 },
  outputLabels: {},
  note: '',
  author: 'Bank',
  declines: [],
  ...more,
});

function changed({ psbt }, edit) {
  const parsed = parsePsbt(Buffer.from(psbt, 'base64'));
  edit(parsed);
  return { psbt: psbtToBase64(parsed) };
}

test("a stranger is not heard, and a peer's rubbish or another wallet's payment is refused", async () => {
  const {
    people: [home, bank],
    wallet,
    pay,
    relay,
  } = await stage.wallet();
  const payment = await pay(100_000);
  await home.call('payment.delete', { id: payment.id });
  await sayAs(bank, relay, offer(payment), newSecretKey());
  await sayAs(bank, relay, { type: 'bye' }, newSecretKey());
  expect(await home.call('remote.sync', {})).toMatchObject({
    received: 0,
    peers: [{ state: 'paired', problem: null }],
  });

  const foreign = await (await fundedWallet(bank, stage.node)).pay(100_000);
  for (const [message, problem] of [
    [{ type: 'sign-it' }, /could not be read/],
    [offer({ psbt: 'cHNidP8A' }), /PSBT/],
    [offer(foreign), /spends nothing of this wallet/],
  ]) {
    await sayAs(bank, relay, message);
    expect((await home.call('remote.sync', {})).peers[0].problem).toMatch(problem);
  }
  expect(await paymentsOf(home, wallet)).toEqual([]);
});

test('diverted change is blocked and not passed on, and a bad signature changes nothing', async () => {
  const {
    people: [home, bank, office],
    wallet,
    pay,
    relay,
    cosigners,
    find,
  } = await stage.wallet(2);
  const payment = await pay(100_000);
  const change = payment.outputs.findIndex(({ role }) => role === 'change');
  await sayAs(
    bank,
    relay,
    offer(changed(payment, ({ tx }) => Object.assign(tx.outputs[change], { script: STRANGER }))),
  );
  await settle(home, office);
  const [diverted] = await paymentsOf(home, wallet);
  expect(codesOf(diverted)).toContain('false-change');
  expect(await codeOf(home.call('remote.share', { id: diverted.id }))).not.toBe('no error');
  expect(await paymentsOf(office, wallet)).toEqual([]);

  const signed = { psbt: await cosigners[1].sign(payment.psbt) };
  const spoil = ({ inputs }) => {
    inputs[0].find(({ type }) => type === 2).value[20] ^= 1;
  };
  await sayAs(bank, relay, offer(changed(signed, spoil)));
  await home.call('remote.sync', {});
  expect((await find(home, payment)).psbt).toBe(payment.psbt);
  expect((await peersOf(home))[0].problem).toMatch(/signature/);
});

test('a faulty copy stays deleted, and does not keep out a sound one of the same transaction', async () => {
  const {
    people: [home, bank],
    wallet,
    relay,
    cosigners,
  } = await stage.wallet();
  const recipients = [{ to: await stage.node.newAddress(), sats: 100_000 }];
  const payment = await bank.call('spend.create', { wallet, recipients, feeRateSatPerVb: 2 });
  const faulty = changed({ psbt: await cosigners[1].sign(payment.psbt) }, ({ inputs }) => {
    inputs[0].find(({ type }) => type === 2).value[20] ^= 1;
  });
  async function hear(copy, note) {
    await sayAs(bank, relay, offer(copy, { note, label: { text: note, at: 1 } }));
    await home.call('remote.sync', {});
    return paymentsOf(home, wallet);
  }
  const [blocked] = await hear(faulty, 'Faulty');
  expect(blocked.findings.map(({ severity }) => severity)).toContain('block');
  await home.call('payment.delete', { id: blocked.id });
  expect(await hear(faulty, 'Faulty again')).toEqual([]);

  const sound = await hear(payment, 'Sound');
  expect(sound).toMatchObject([{ txid: payment.txid, psbt: payment.psbt, label: 'Sound' }]);
  expect(await hear(payment, 'Sound')).toMatchObject([{ label: 'Sound' }]);
  expect(await home.app.store.read((reader) => reader.get(SHARES, sound[0].walletId, payment.txid))).toMatchObject({
    note: 'Sound',
  });
  await home.call('payment.delete', { id: sound[0].id });
  expect(await hear(payment, 'Sound again')).toEqual([]);
});

test('a claim to replace a payment is believed only as far as the transactions show it', async () => {
  const {
    people: [home, bank],
    wallet,
    relay,
    find,
  } = await stage.wallet();
  const [first, second] = (await bank.call('coin.list', { wallet })).coins.map(({ outpoint }) => outpoint);
  const [payee, other] = [await stage.node.newAddress(), await stage.node.newAddress()];
  async function draft(method, input) {
    const made = await bank.call(method, { wallet, feeRateSatPerVb: 9, ...input });
    await bank.call('payment.delete', { id: made.id });
    return made;
  }
  const paying = (to, sats, coin) => draft('spend.create', { recipients: [{ to, sats }], coins: [coin] });
  const original = await paying(payee, 100_000, first);
  async function claim(payment, more = { after: original.txid, kind: 'bump' }) {
    await sayAs(bank, relay, offer(payment, more));
    await home.call('remote.sync', {});
    return find(home, payment);
  }
  const { id } = await claim(original, {});

  const twice = await claim(await paying(payee, 100_000, second));
  expect(twice).toMatchObject({ origin: 'imported', versions: [twice.id] });
  expect(codesOf(twice)).toContain('duplicate-payment');
  const elsewhere = await claim(await paying(other, 100_000, first));
  expect(elsewhere).toMatchObject({ origin: 'imported', versions: [elsewhere.id] });
  for (const sats of [500_000, 1_000]) {
    const otherAmount = await claim(await paying(payee, sats, first));
    expect(otherAmount.origin).toBe('imported');
    expect(codesOf(otherAmount)).toContain('conflict');
  }
  const toNobody = changed(original, (psbt) => {
    const at = original.outputs.findIndex(({ role }) => role === 'change');
    Object.assign(psbt, { outputs: [psbt.outputs[at]] });
    Object.assign(psbt.tx, { outputs: [psbt.tx.outputs[at]] });
  });
  await claim(toNobody);
  expect((await home.call('payment.show', { id })).timeline.at(-1)).toMatchObject({ origin: 'cancel', pays: false });
});

test('a peer cannot move the next address beyond what a restore would find', async () => {
  const {
    people: [home, bank],
    wallet,
    relay,
    pay,
  } = await stage.wallet();
  await sayAs(bank, relay, { type: 'indexes', receive: 2 ** 31, change: 2 ** 31 });
  await settle(home, bank);
  expect((await home.call('wallet.receive', { wallet })).index).toBe(502);
  expect((await pay(100_000)).outputs.find(({ role }) => role === 'change').place.index).toBe(100);
});
