import { afterAll, beforeAll, expect, it } from 'vitest';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { coreAddresses } from '../../support/core-cosigner';
import { bytes, codesOf, fundedWallet, text } from './rig';

let node;
let app;
beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: node.env });
});
afterAll(async () => {
  await app?.close();
  await node?.close();
});

async function broadcastAt(id, askedRate, margin) {
  const { txid } = await app.call('payment.broadcast', { id });
  const { fees, vsize } = await node.rpc('getmempoolentry', txid);
  expect(toSats(fees.base) / vsize).toBeGreaterThanOrEqual(askedRate);
  expect(toSats(fees.base) / vsize).toBeLessThanOrEqual(askedRate * margin);
  return txid;
}

it.each(['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'])(
  'spends from a %s 2-of-3 with Core wallets as cosigners',
  async (scriptType) => {
    const rig = await fundedWallet(app, node, { scriptType, coins: [400_000, 500_000] });
    const core = await coreAddresses(node, rig.view.descriptor, 2);
    expect(rig.addresses).toEqual(core.receive);

    const draft = await rig.pay(700_000, { feeRateSatPerVb: 7.5, label: 'Rent' });
    const { id } = draft;
    expect(draft).toMatchObject({ status: 'draft', signedBy: [], complete: false, signaturesMissing: 2, findings: [] });
    expect(draft.outputs.find(({ role }) => role === 'change').address).toBe(core.change[0]);
    expect(await codeOf(app.call('payment.broadcast', { id }))).toBe('incomplete');

    // C7, as Core reads it.
    const decoded = await node.rpc('decodepsbt', draft.psbt);
    const derivations = (entry) =>
      (entry.bip32_derivs ?? entry.taproot_bip32_derivs ?? []).map((origin) => origin.master_fingerprint);
    const fingerprints = expect.arrayContaining(rig.cosigners.map(({ fingerprint }) => fingerprint));
    expect(decoded.global_xpubs.map(({ xpub }) => xpub)).toEqual(
      expect.arrayContaining(rig.cosigners.map(({ xpub }) => xpub)),
    );
    expect(decoded.inputs.filter((input) => input.non_witness_utxo).map(derivations)).toEqual([
      fingerprints,
      fingerprints,
    ]);
    expect(decoded.outputs.map(derivations)).toContainEqual(fingerprints);

    const signed = await rig.sign(id, 2, 0);
    expect(signed).toMatchObject({ status: 'ready', complete: true });
    expect([...signed.signedBy].sort()).toEqual([2, 0].map((at) => rig.cosigners[at].fingerprint).sort());
    expect(text(await app.call('payment.export', { id, format: 'hex' }))).toBe(
      (await node.rpc('finalizepsbt', signed.psbt)).hex,
    );

    const txid = await broadcastAt(id, 7.5, 1.04);
    expect(await app.call('payment.show', { id })).toMatchObject({
      status: 'broadcast',
      finalTxid: txid,
      findings: [],
    });
    await node.mine();
    await rig.sync();
    const { payments } = await app.call('payment.list', { wallet: rig.wallet });
    expect(payments).toMatchObject([
      { status: 'confirmed', confirmations: 1, signedBy: signed.signedBy, findings: [] },
    ]);
    expect((await app.call('chain.history', { wallet: rig.wallet })).transactions[0]).toMatchObject({
      txid,
      label: 'Rent',
    });
  },
);

it('C2: a software key signs, and Core returns the raw transaction', async () => {
  const rig = await fundedWallet(app, node, { cores: 1, keys: ['laptop'] });
  const { id } = await rig.pay(300_000);
  const half = await app.call('payment.sign', { id, key: 'laptop' });
  const { hex } = await node.rpc('finalizepsbt', await rig.cosigners[0].sign(half.psbt));
  expect(await app.call('payment.add', { id, content: bytes(hex) })).toMatchObject({
    complete: true,
    signaturesMissing: 0,
  });
  const { cosigners } = await app.call('wallet.get', { wallet: rig.wallet });
  expect(cosigners.map(({ checkedAt }) => checkedAt)).toEqual([expect.any(Number), expect.any(Number)]);
  await broadcastAt(id, 5, 1.04);
});

const TEMPLATES = {
  inheritance: [
    { threshold: 2, cosigners: [0, 1] },
    { threshold: 1, cosigners: [2], delayBlocks: 5 },
  ],
  decaying: [
    { threshold: 3, cosigners: [0, 1, 2] },
    { threshold: 2, cosigners: [0, 1, 2], delayBlocks: 5 },
  ],
};

it.each([
  ['inheritance', 'p2wsh'],
  ['inheritance', 'p2tr'],
  ['decaying', 'p2wsh'],
  ['decaying', 'p2tr'],
])(
  'spends every path of the %s template as %s, and is refused one block before the lock opens',
  async (template, scriptType) => {
    const stages = TEMPLATES[template];
    const rig = await fundedWallet(app, node, {
      scriptType,
      policy: { template: 'stages', stages },
      coins: [800_000, 900_000],
    });
    const { coins } = await app.call('coin.list', { wallet: rig.wallet });
    const pay = (pathIndex) => rig.pay(300_000, { pathIndex, coins: [coins[pathIndex].outpoint] });
    const now = await pay(0);
    await rig.sign(now.id, ...stages[0].cosigners);
    await broadcastAt(now.id, 5, 1.05);

    await node.mine(3);
    await rig.sync();
    expect(await codeOf(pay(1))).toBe('path-not-open');
    const [opening] = await node.mine();
    await rig.sync();
    const { id } = await pay(1);
    expect(await rig.sign(id, ...stages[1].cosigners.slice(-stages[1].threshold))).toMatchObject({
      complete: true,
      pathIndex: 1,
      findings: [{ code: 'relocked-change' }],
    });

    await node.rpc('invalidateblock', opening);
    await rig.sync();
    expect(codesOf(await app.call('payment.show', { id }))).toEqual(['path-not-open', 'relocked-change']);
    await expect(app.call('payment.broadcast', { id })).rejects.toMatchObject({
      code: 'not-final',
      message: expect.stringContaining('in 1 block'),
    });
    await node.rpc('reconsiderblock', opening);
    await broadcastAt(id, 5, 1.05);
  },
);
