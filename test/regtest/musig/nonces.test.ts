import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { fieldsOf, INPUT, withoutFields } from '../../../main/bitcoin/psbt/psbt';
import { SecretNonces } from '../../../main/signers/secret-nonces';
import { seal } from '../../../main/store/cipher';
import { codeOf, PASSWORD, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { startRelay } from '../../support/relay';
import { bytes, codesOf } from '../payments/rig';
import { pair, paymentsOf, settle, startPerson } from '../remote/peers';
import { add, createMusig, draft, edited, fund, mined, newKey, restoredFrom } from './rig';

vi.mock('../../../main/store/cipher', { spy: true });

let node;
let open = [];
beforeAll(async () => {
  node = await startBitcoind();
});
afterEach(async () => {
  vi.restoreAllMocks();
  for (const each of open.reverse()) await each.close();
  open = [];
});
afterAll(() => node.close());

const kept = (closable) => open[open.push(closable) - 1];
const wallet = 'Daily';
const ready = (app, id, key) => app.call('payment.sign', { id, key, nonceOnly: true });
const sign = (app, id, key, ...withKeys) => app.call('payment.sign', { id, key, withKeys });
const valuesOf = (psbt, type) =>
  parsePsbt(Buffer.from(psbt, 'base64')).inputs.flatMap((fields) =>
    fieldsOf(fields, type).map(({ value }) => Buffer.from(value).toString('hex')),
  );

/** Home has the keys "home" and "office". Bank is another Quorate, with the key "bank" and its own copy of the payment. */
async function stage({ coins = 1, sats } = {}) {
  const [home, bank] = [kept(await startApp({ env: node.env })), kept(await startApp({ env: node.env }))];
  const keys = [await newKey(home, 'home'), await newKey(bank, 'bank'), await newKey(home, 'office')];
  const view = await createMusig(home, wallet, keys);
  await createMusig(bank, wallet, keys);
  await fund(home, node, wallet, coins);
  await bank.call('chain.sync', { wallet });
  const payment = await draft(home, node, wallet, { sats });
  const atBank = async (psbt) => (await bank.call('payment.import', { wallet, content: bytes(psbt) })).id;
  return { home, bank, view, payment, id: payment.id, there: await atBank(payment.psbt), atBank };
}

test('two rounds by file: a nonce is no approval, and the spend costs what one key does', async () => {
  const { home, bank, view, payment, id, there } = await stage();
  expect(payment).toMatchObject({ vsize: 155, musig: { attempt: 1, round: 1, waitingFor: [0, 1] } });
  expect(await codeOf(sign(home, id, 'home'))).toBe('musig-goes-last');
  const first = await ready(home, id, 'home');
  expect(first).toMatchObject({ signedBy: [], signaturesMissing: 2, musig: { round: 1, waitingFor: [1] } });
  expect((await home.call('wallet.get', { wallet })).cosigners[0].checkedAt).toBe(view.cosigners[0].checkedAt);
  expect(await codeOf(sign(home, id, 'home'))).toBe('musig-waiting');

  const frames = await home.call('payment.export', { id, format: 'ur' });
  await bank.call('payment.add', { id: there, content: frames.bytes });
  await sign(bank, there, 'bank');
  const reply = await bank.call('payment.export', { id: there, format: 'bbqr' });
  expect(await home.call('payment.add', { id, content: reply.bytes })).toMatchObject({
    signedBy: [view.cosigners[1].fingerprint],
    musig: { round: 2, waitingFor: [0] },
  });
  expect(await sign(home, id, 'home')).toMatchObject({ complete: true, musig: null });
  expect(codesOf(await sign(home, id, 'home'))).toContain('no-new-signatures');
  expect(await codeOf(home.call('payment.restart', { id }))).toBe('no-rounds');
  const { vsize, rate, witnessItems } = await mined(home, node, payment);
  expect(witnessItems).toEqual([1]);
  expect(vsize).toBeLessThanOrEqual(155);
  expect(Math.abs(rate / 10 - 1)).toBeLessThan(0.02);
});

test('a secret nonce reaches no record and no reply, and is wiped by its one use', async () => {
  const { home, bank, id, there } = await stage({ coins: 2, sats: 1_500_000 });
  const keep = vi.spyOn(SecretNonces.prototype, 'keep');
  seal.mockClear();
  const first = await ready(home, id, 'home');
  const live = keep.mock.calls.map(([, secret]) => secret);
  const halves = live.flatMap((secret) => [0, 32].map((at) => Buffer.from(secret.slice(at, at + 32))));
  expect(new Set(halves.map(String)).size).toBe(4);
  await add(bank, there, first.psbt);
  await add(home, id, (await sign(bank, there, 'bank')).psbt);
  const last = await sign(home, id, 'home');

  const records = seal.mock.calls.map(([, plain]) => String(plain));
  expect(records.join()).toContain(first.psbt);
  const written = [...records, JSON.stringify([first, last]), readFileSync(join(home.home, 'quorate.log'))].join();
  const everything =
    written + (written.match(/cHNidP8[\w+/]+/g) ?? []).map((psbt) => Buffer.from(psbt, 'base64').toString('hex'));
  expect(everything).toContain(valuesOf(first.psbt, INPUT.musigNonce)[0]);
  for (const half of halves)
    for (const form of ['hex', 'base64']) expect(everything).not.toContain(half.toString(form));
  for (const secret of live) expect(secret.every((byte) => byte === 0)).toBe(true);
});

test('a lock between the rounds loses the nonce, and a new attempt has new ones', async () => {
  const { home, bank, payment, id, there } = await stage();
  const first = await ready(home, id, 'home');
  await add(bank, there, first.psbt);
  await add(home, id, (await sign(bank, there, 'bank')).psbt);
  await home.call('session.lock', {});
  await home.call('session.unlock', { password: PASSWORD });
  expect(await codeOf(sign(home, id, 'home'))).toBe('nonce-lost');

  const restarted = await home.call('payment.restart', { id });
  expect(restarted).toMatchObject({ signedBy: [], musig: { attempt: 2, round: 1, waitingFor: [0, 1] } });
  expect(codesOf(restarted)).toContain('earlier-attempt');
  expect(valuesOf(restarted.psbt, INPUT.musigNonce)).toEqual([]);
  const again = await ready(home, id, 'home');
  expect(valuesOf(again.psbt, INPUT.musigNonce)).not.toEqual(valuesOf(first.psbt, INPUT.musigNonce));
  expect((await add(bank, there, again.psbt)).musig).toMatchObject({ attempt: 2, round: 1, waitingFor: [1] });
  await add(home, id, (await sign(bank, there, 'bank')).psbt);
  await sign(home, id, 'home');
  await mined(home, node, payment);
});

test('a backup from between the rounds cannot sign again, with the old nonces or with another', async () => {
  const { home, bank, id, there } = await stage();
  await add(bank, there, (await ready(home, id, 'home')).psbt);
  const backup = await home.call('session.backup', {});
  const second = (await sign(bank, there, 'bank')).psbt;
  await add(home, id, second);
  await sign(home, id, 'home');

  await bank.call('payment.restart', { id: there });
  const otherNonce = edited((await ready(bank, there, 'bank')).psbt, (fields) => fields);
  for (const psbt of [second, otherNonce]) {
    const restored = kept(await restoredFrom(backup, node.env));
    expect((await add(restored, id, psbt)).musig.round).toBe(2);
    expect(await codeOf(sign(restored, id, 'home'))).toBe('nonce-lost');
  }
});

test('a replayed round changes nothing, and a second nonce from one signer is refused', async () => {
  const { home, bank, id, there } = await stage();
  const theirs = (await ready(bank, there, 'bank')).psbt;
  const first = await add(home, id, theirs);
  const signed = await sign(home, id, 'home');
  for (const replay of [() => add(home, id, theirs), () => add(home, id, signed.psbt), () => sign(home, id, 'home')]) {
    const after = await replay();
    expect(after.psbt).toBe(signed.psbt);
    expect(codesOf(after)).toContain('no-new-signatures');
  }
  expect(first.signedBy).toEqual([]);

  await bank.call('payment.restart', { id: there });
  const swapped = edited((await ready(bank, there, 'bank')).psbt, (fields) => fields);
  await expect(add(home, id, swapped)).rejects.toMatchObject({
    code: 'nonce-conflict',
    message: expect.stringContaining('Bank'),
  });
  expect((await home.call('payment.show', { id })).psbt).toBe(signed.psbt);
});

test('two calls at once get one share from a nonce', async () => {
  const { home, bank, id, there } = await stage();
  await ready(home, id, 'home');
  await add(home, id, (await ready(bank, there, 'bank')).psbt);
  const take = vi.spyOn(SecretNonces.prototype, 'take');
  await Promise.allSettled([sign(home, id, 'home'), sign(home, id, 'home')]);
  expect(take.mock.results.filter(({ value }) => value)).toHaveLength(1);
  expect(valuesOf((await home.call('payment.show', { id })).psbt, INPUT.musigShare)).toHaveLength(1);
});

test('a late share from an old attempt is refused as that, however little comes with it', async () => {
  const { home, bank, id, there } = await stage();
  await add(bank, there, (await ready(home, id, 'home')).psbt);
  await add(home, id, (await ready(bank, there, 'bank')).psbt);
  const late = (await sign(bank, there, 'bank')).psbt;
  await home.call('payment.restart', { id });
  const shareAlone = edited(late, (fields) => withoutFields(fields, INPUT.musigNonce));
  const refusesAll = async () => {
    const before = await home.call('payment.show', { id });
    for (const psbt of [late, edited(late, (fields) => fields), shareAlone])
      expect(await codeOf(add(home, id, psbt))).toBe('stale-attempt');
    expect((await home.call('payment.show', { id })).psbt).toBe(before.psbt);
  };
  await refusesAll();
  await add(bank, there, (await ready(home, id, 'home')).psbt);
  await add(home, id, (await ready(bank, there, 'bank')).psbt);
  await refusesAll();
});

test('a wrong share or nonce names its signer, and nothing is taken', async () => {
  const { home, bank, view, id, there } = await stage();
  const first = await ready(home, id, 'home');
  await add(bank, there, first.psbt);
  const { psbt } = await sign(bank, there, 'bank');
  const [ourNonce] = valuesOf(first.psbt, INPUT.musigNonce);
  const isTheirs = (each, type) => each.type === type && Buffer.from(each.value).toString('hex') !== ourNonce;
  const spoil = (type, change) =>
    edited(psbt, (fields) => fields.flatMap((each) => (isTheirs(each, type) ? change(each) : each)));
  const cases = [
    ['bad-signature', spoil(INPUT.musigShare, (each) => ({ ...each, value: each.value.with(31, each.value[31] ^ 1) }))],
    ['bad-signature', spoil(INPUT.musigShare, (each) => ({ ...each, value: new Uint8Array(32).fill(255) }))],
    ['bad-nonce', spoil(INPUT.musigNonce, (each) => ({ ...each, value: new Uint8Array(66) }))],
    ['missing-nonce', spoil(INPUT.musigNonce, () => [])],
  ];
  for (const [code, spoilt] of cases) {
    await expect(add(home, id, spoilt)).rejects.toMatchObject({
      code,
      message: expect.stringContaining('Bank'),
      details: { fingerprints: [view.cosigners[1].fingerprint] },
    });
  }
  expect((await home.call('payment.show', { id })).psbt).toBe(first.psbt);
});

test('a fee bump starts with no nonces, and the old shares are of another transaction', async () => {
  const { home, bank, id, there, atBank } = await stage();
  await add(bank, there, (await ready(home, id, 'home')).psbt);
  const old = (await sign(bank, there, 'bank')).psbt;
  await add(home, id, old);
  await sign(home, id, 'home');
  await home.call('payment.broadcast', { id });

  const bump = await home.call('spend.bump', { id, feeRateSatPerVb: 20 });
  expect(bump).toMatchObject({ signedBy: [], musig: { attempt: 1, round: 1, waitingFor: [0, 1] } });
  expect(await codeOf(add(home, bump.id, old))).toBe('wrong-transaction');
  const { psbt } = await ready(home, bump.id, 'home');
  expect(valuesOf(old, INPUT.musigNonce)).not.toContain(valuesOf(psbt, INPUT.musigNonce)[0]);
  await add(home, bump.id, (await sign(bank, await atBank(psbt), 'bank')).psbt);
  await sign(home, bump.id, 'home');
  expect((await mined(home, node, bump)).rate).toBeCloseTo(20, 0);
});

test('with a usual signer gone mid-round, a version by the leaf pays, and a cosigner’s copy follows the leaf', async () => {
  const { home, bank, id, atBank } = await stage();
  await ready(home, id, 'home');
  expect(await codeOf(sign(home, id, 'office'))).toBe('not-on-path');
  const byLeaf = await home.call('spend.retry', { id, feeRateSatPerVb: 10, pathIndex: 1 });
  expect(byLeaf).toMatchObject({ musig: null, versions: [id, byLeaf.id] });
  expect(await bank.call('payment.show', { id: await atBank(byLeaf.psbt) })).toMatchObject({
    pathIndex: 1,
    musig: null,
  });
  await sign(home, byLeaf.id, 'home', 'office');
  const { rate, witnessItems } = await mined(home, node, byLeaf);
  expect(witnessItems).toEqual([5]);
  expect(Math.abs(rate / 10 - 1)).toBeLessThan(0.02);
});

test('remote cosigners go through both rounds over a relay, and start again together', async () => {
  const relay = kept(await startRelay());
  const [home, bank] = [kept(await startPerson('Home', node, [relay])), kept(await startPerson('Bank', node, [relay]))];
  await createMusig(home, wallet, [
    await newKey(home, 'home'),
    await newKey(bank, 'bank'),
    await newKey(home, 'office'),
  ]);
  await fund(home, node, wallet);
  await pair(home, bank, wallet);
  await bank.call('chain.sync', { wallet });
  const { id } = await draft(home, node, wallet);
  await ready(home, id, 'home');
  await home.call('remote.share', { id, note: '' });
  await settle(home, bank);
  const atBank = async () => (await paymentsOf(bank, wallet))[0];
  expect((await atBank()).musig).toMatchObject({ attempt: 1, round: 1, waitingFor: [1] });

  // Bank's share crosses Home's restart on the way.
  await sign(bank, (await atBank()).id, 'bank');
  await bank.call('remote.sync', {});
  await home.call('payment.restart', { id });
  await ready(home, id, 'home');
  await settle(home, bank);
  expect(await atBank()).toMatchObject({ signedBy: [], musig: { attempt: 2, round: 1, waitingFor: [1] } });
  await sign(bank, (await atBank()).id, 'bank');
  await settle(home, bank);
  await sign(home, id, 'home');
  await settle(home, bank);
  expect((await mined(bank, node, await atBank())).witnessItems).toEqual([1]);
});
