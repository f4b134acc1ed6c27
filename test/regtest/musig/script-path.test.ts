/** A payment that was made for the key path, and that signers take by the leaf after all. */
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { INPUT, withoutFields } from '../../../main/bitcoin/psbt/psbt';
import { broadcast } from '../../../main/chain/core/broadcast';
import { QuorateError } from '../../../shared/errors';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { bytes, codesOf, text } from '../payments/rig';
import { add, createMusig, draft, edited, fund, mined, newKey } from './rig';

vi.mock('../../../main/chain/core/broadcast', { spy: true });

const wallet = 'Daily';
let node;
let open = [];
beforeAll(async () => {
  node = await startBitcoind();
});
afterEach(async () => {
  for (const each of open) await each.close();
  open = [];
});
afterAll(() => node.close());

/** Home and Bank are the usual signers. Office, like Bitcoin Core, signs by the leaf; so does Bank for Office's copy. */
async function stage(more) {
  open = [await startApp({ env: node.env }), await startApp({ env: node.env }), await startApp({ env: node.env })];
  const [home, bank, office] = open;
  const keys = [await newKey(home, 'home'), await newKey(bank, 'bank'), await newKey(office, 'office')];
  for (const app of open) await createMusig(app, wallet, keys);
  await fund(home, node, wallet);
  for (const app of [bank, office]) await app.call('chain.sync', { wallet });
  const payment = await draft(home, node, wallet, more);
  const forLeaf = edited(payment.psbt, (fields) => withoutFields(fields, INPUT.musigParticipants));
  async function signAt(app, key, psbt) {
    const { id } = await app.call('payment.import', { wallet, content: bytes(psbt) });
    return app.call('payment.sign', { id, key });
  }
  return { home, bank, office, payment, id: payment.id, forLeaf, signAt };
}

async function finishRounds({ home, bank, payment }) {
  const { id } = payment;
  const { psbt } = await home.call('payment.sign', { id, key: 'home', nonceOnly: true });
  const there = await bank.call('payment.import', { wallet, content: bytes(psbt) });
  await add(home, id, (await bank.call('payment.sign', { id: there.id, key: 'bank' })).psbt);
  return home.call('payment.sign', { id, key: 'home' });
}

test('a deleted payment that one cosigner signed by the leaf still counts against paying twice', async () => {
  const { home, office, payment, id, forLeaf, signAt } = await stage();
  const signed = await add(home, id, (await signAt(office, 'office', forLeaf)).psbt);
  expect(signed).toMatchObject({ pathIndex: 0, signedBy: [] });
  await home.call('payment.delete', { id });
  const { address: to, sats } = payment.outputs.find(({ role }) => role === 'payment');
  const again = await home.call('spend.create', { wallet, recipients: [{ to, sats }], feeRateSatPerVb: 11 });
  expect(codesOf(again)).toContain('duplicate-payment');
});

/** Office ends up with the payment signed by the leaf, and Home with the MuSig2 signature of the same transaction. */
async function signedBothWays() {
  const staged = await stage();
  const { bank, office, payment, forLeaf, signAt } = staged;
  await office.call('payment.import', { wallet, content: bytes(payment.psbt) });
  const byBank = await signAt(bank, 'bank', forLeaf);
  const byLeaf = await signAt(office, 'office', byBank.psbt);
  expect(byLeaf).toMatchObject({ complete: true, pathIndex: 1 });
  const byKey = await finishRounds(staged);
  expect(byKey).toMatchObject({ complete: true, pathIndex: 0 });
  return { ...staged, byLeaf, byKey };
}

test('after a broadcast that failed, what is sent again has the size that the review shows', async () => {
  const { office, byLeaf, byKey } = await signedBothWays();
  const { id } = byLeaf;
  vi.mocked(broadcast).mockRejectedValueOnce(new QuorateError('broadcast-unknown', 'The node stopped answering.'));
  expect(await codeOf(office.call('payment.broadcast', { id }))).toBe('broadcast-unknown');
  const shown = await office.call('payment.import', { wallet, content: bytes(byKey.psbt) });
  expect(shown).toMatchObject({ id, vsize: byKey.vsize, advice: { step: 'send-again' } });
  expect(await mined(office, node, shown)).toMatchObject({ vsize: 154, witnessItems: [1] });
});

test('a payment that a cosigner sent by the leaf shows the rate that it really pays', async () => {
  const { home, office, id, byLeaf } = await signedBothWays();
  const hex = text(await office.call('payment.export', { id: byLeaf.id, format: 'hex' })).trim();
  const txid = await node.rpc('sendrawtransaction', hex);
  const { vsize } = await node.rpc('getmempoolentry', txid);
  expect(await home.call('payment.broadcast', { id })).toEqual({ txid });
  const shown = await home.call('payment.show', { id });
  const feeRateSatPerVb = Math.floor((shown.feeSats * 100) / vsize) / 100;
  expect(feeRateSatPerVb).toBeLessThan(8);
  expect(shown).toMatchObject({ status: 'broadcast', vsize, feeRateSatPerVb, timeline: [{ feeRateSatPerVb }] });
  await node.mine();
});

test('signing another way never gives back the payment that is stuck', async () => {
  const { home, payment, id } = await stage({ sats: 'max', feeRateSatPerVb: 2 });
  const retry = (feeRateSatPerVb) => home.call('spend.retry', { id, feeRateSatPerVb, pathIndex: 1 });
  // The fee that it has already covers the leaf at this rate, so only a randomly earlier locktime would differ.
  for (let tries = 0; tries < 5; tries++) {
    const made = await retry(1).catch((error) => error);
    if (made instanceof QuorateError) expect(made.code).toBe('not-replaceable');
    else expect(made).toMatchObject({ pathIndex: 1, musig: null, replaces: id });
  }
  expect(await home.call('payment.show', { id })).toMatchObject({ pathIndex: 0, txid: payment.txid });
});
