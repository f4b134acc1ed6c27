import { afterAll, beforeAll, expect, test } from 'vitest';
import { keyExpression } from '../../shared/policy';
import { createMusig, draft, fund, mined, newKey, restoredFrom } from '../regtest/musig/rig';
import { bytes } from '../regtest/payments/rig';
import { codeOf, startApp } from '../support/app';
import { startBitcoind } from '../support/bitcoind';
import { ledgerButtons } from '../support/ledger-buttons';

const person = ledgerButtons();
let node;
let app;
let keys;
let wallet;
beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: { ...node.env, ...person.env } });
  const { result } = await person.approve(app.call('ledger.key', { scriptType: 'p2tr' }));
  keys = [keyExpression(result), await newKey(app, 'bank'), await newKey(app, 'office')];
  wallet = await enrolled(await createMusig(app, 'Daily', keys));
});
afterAll(() => Promise.all([app?.close(), node?.close()]));

const onLedger = (id) => person.approve(app.call('ledger.sign', { id }));
const inSoftware = (id, nonceOnly = false) => app.call('payment.sign', { id, key: 'bank', nonceOnly });

async function enrolled(view) {
  await person.approve(app.call('ledger.register', { wallet: view.id }));
  const { result } = await person.approve(app.call('ledger.address', { wallet: view.id, index: 0 }));
  expect(result.address).toBe(view.firstAddress);
  return view.id;
}

test('the template is signed in two rounds, and a rejection loses nothing', async () => {
  await fund(app, node, wallet);
  const payment = await draft(app, node, wallet);
  const first = await onLedger(payment.id);
  expect(first).toMatchObject({ shown: '', result: { signedBy: [], musig: { round: 1, waitingFor: [1] } } });
  expect(await codeOf(app.call('ledger.sign', { id: payment.id }))).toBe('musig-waiting');
  await inSoftware(payment.id);
  expect((await person.reject(codeOf(app.call('ledger.sign', { id: payment.id })))).result).toBe('ledger-rejected');
  const second = await onLedger(payment.id);
  // One amount only: the device knew the change for its own.
  expect(second.shown.match(/Amount[\d.]+/g)).toEqual(['Amount0.004']);
  expect(second.shown).not.toMatch(/warning|risk/i);
  const { vsize, rate, witnessItems } = await mined(app, node, payment);
  expect([vsize, witnessItems]).toEqual([154, [1]]);
  expect(Math.abs(rate / 10 - 1)).toBeLessThan(0.02);
});

test('a backup from between the rounds cannot make it sign again, and a new attempt can', {
  timeout: 600_000,
}, async () => {
  await fund(app, node, wallet, 2);
  const sweep = await draft(app, node, wallet, { sats: 'max' });
  await inSoftware(sweep.id, true);
  await person.reject(codeOf(app.call('ledger.sign', { id: sweep.id })));
  const copy = await restoredFrom(await app.call('session.backup', {}), { ...node.env, ...person.env });
  expect((await onLedger(sweep.id)).result.musig).toMatchObject({ round: 2, waitingFor: [1] });
  expect((await person.approve(codeOf(copy.call('ledger.sign', { id: sweep.id })))).result).toBe('nonce-lost');
  await copy.close();
  await app.call('payment.restart', { id: sweep.id });
  await inSoftware(sweep.id, true);
  await onLedger(sweep.id);
  await inSoftware(sweep.id);
  expect((await mined(app, node, sweep)).witnessItems).toEqual(sweep.inputs.map(() => 1));
});

test('an abandoned round is paid by the leaf, which also answers a health check', async () => {
  await fund(app, node, wallet);
  const { id } = await draft(app, node, wallet);
  await onLedger(id);
  const byLeaf = await app.call('spend.retry', { id, feeRateSatPerVb: 10, pathIndex: 1 });
  await onLedger(byLeaf.id);
  await app.call('payment.sign', { id: byLeaf.id, key: 'office' });
  expect((await mined(app, node, byLeaf)).witnessItems).toEqual([5]);
  const check = await app.call('proof.startHealthCheck', { wallet });
  expect((await person.approve(app.call('ledger.signProof', { id: check.id }))).result.signers[0].signed).toBe(true);
});

test('musig() in a leaf', async () => {
  const content = bytes(`tr(${keys[2]}/**,pk(musig(${keys[0]},${keys[1]})/**))`);
  const inLeaf = await enrolled(await app.call('wallet.import', { name: 'Leaf', content }));
  await fund(app, node, inLeaf);
  const payment = await draft(app, node, inLeaf, { pathIndex: 1 });
  await onLedger(payment.id);
  await inSoftware(payment.id);
  await onLedger(payment.id);
  expect((await mined(app, node, payment)).witnessItems).toEqual([3]);
});
