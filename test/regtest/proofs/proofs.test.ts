import { afterAll, beforeAll, expect, it } from 'vitest';
import { hash256 } from '../../../main/bitcoin/hash';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { fieldValue, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { bytes, fundedWallet, text } from '../payments/rig';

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

const exported = async (id) => text(await app.call('proof.export', { id, format: 'base64' }));
const signWithCore = async (id, cosigner) =>
  app.call('proof.add', { id, content: bytes(await cosigner.sign(await exported(id))) });
const verify = (address, message, signature) => app.call('proof.verify', { address, message, signature });

it.each([
  ['p2wsh', 'smp'],
  ['p2sh-p2wsh', 'ful'],
  ['p2sh', 'ful'],
  ['p2tr', 'smp'],
])('a Core wallet and a software key prove a %s address', async (scriptType, prefix) => {
  const { wallet, cosigners } = await fundedWallet(app, node, { scriptType, cores: 1, keys: [scriptType], coins: [] });
  const first = await app.call('wallet.receive', { wallet });
  const { address } = await app.call('wallet.receive', { wallet });
  const message = 'Grüße\nfrom the vault';
  const { id } = await app.call('proof.create', { wallet, address, message });
  expect(await app.call('proof.sign', { id, key: scriptType })).toMatchObject({ complete: false, signature: null });

  // Core runs the scripts when it finalises, so this is its verdict on our signature too.
  const { hex } = await node.rpc('finalizepsbt', await cosigners[0].sign(await exported(id)));
  const { signature } = await app.call('proof.add', { id, content: bytes(hex) });
  expect(signature.slice(0, 3)).toBe(prefix);
  expect(await verify(address, message, signature)).toMatchObject({ valid: true });
  expect(await verify(address, `${message}.`, signature)).toMatchObject({ valid: false });
  expect(await verify(first.address, message, signature)).toMatchObject({ valid: false });
  expect((await node.rpc('testmempoolaccept', [hex]))[0].allowed).toBe(false);
});

it("verifies Core's signmessage for a P2PKH address", async () => {
  const address = await node.newAddress('legacy');
  const signature = await node.miner('signmessage', address, 'hello');
  expect(await verify(address, 'hello', signature)).toMatchObject({ valid: true });
  expect(await verify(address, 'hullo', signature)).toMatchObject({ valid: false });
});

it('a proof never passes for a payment, nor a payment for a proof', async () => {
  const rig = await fundedWallet(app, node, { cores: 2 });
  const { wallet } = rig;
  const payment = await rig.sign((await rig.pay(100_000)).id, 0, 1);
  const proof = await app.call('proof.create', { wallet, message: 'mine' });
  const content = bytes(await rig.cosigners[0].sign(await exported(proof.id)));

  expect(await codeOf(app.call('payment.import', { wallet, content }))).toBe('not-a-payment');
  expect(await codeOf(app.call('payment.add', { id: payment.id, content }))).toBe('wrong-transaction');
  expect(await codeOf(app.call('payment.broadcast', { id: proof.id }))).toBe('no-such-payment');
  expect(await codeOf(app.call('proof.add', { id: proof.id, content: bytes(payment.psbt) }))).toBe('wrong-transaction');
  expect(await codeOf(app.call('proof.export', { id: payment.id, format: 'psbt' }))).toBe('no-such-proof');
  const raw = Buffer.from(text(await app.call('payment.export', { id: payment.id, format: 'hex' })), 'hex');
  expect(await verify(proof.address, 'mine', `ful${raw.toString('base64')}`)).toMatchObject({ valid: false });
  expect((await app.call('payment.list', { wallet })).payments.map(({ id }) => id)).toEqual([payment.id]);
  expect(await codeOf(app.call('proof.create', { wallet, address: await node.newAddress(), message: '' }))).toBe(
    'not-our-address',
  );
});

it('no node takes a signed health check, nor its parent, in the mempool or as a coinbase', async () => {
  const { wallet, cosigners } = await fundedWallet(app, node, { cores: 2, coins: [] });
  const challenge = await exported((await app.call('proof.startHealthCheck', { wallet })).id);
  const { hex } = await node.rpc('finalizepsbt', await cosigners[1].sign(await cosigners[0].sign(challenge)));
  expect(await node.rpc('testmempoolaccept', [hex])).toMatchObject([{ 'reject-reason': 'missing-inputs' }]);

  const parent = Buffer.from(
    fieldValue(parsePsbt(Buffer.from(challenge, 'base64')).inputs[0], INPUT.previousTransaction),
  );
  expect(await node.rpc('testmempoolaccept', [parent.toString('hex')])).toMatchObject([
    { 'reject-reason': 'coinbase' },
  ]);
  const block = await node.rpc('generateblock', 'raw(6a)', [], false);
  const header = Buffer.from(block.hex, 'hex').subarray(0, 80);
  header.set(hash256(parent), 36);
  const data = Buffer.concat([header, Buffer.of(1), parent]).toString('hex');
  expect(await node.rpc('getblocktemplate', { template_request: { mode: 'proposal', data, rules: ['segwit'] } })).toBe(
    'bad-cb-height',
  );
});

it.each(['p2wsh', 'p2tr'])(
  'a health check of a %s wallet asks every cosigner, heirs too, and takes no old answer',
  async (scriptType) => {
    const stages = [
      { threshold: 1, cosigners: [0] },
      { threshold: 1, cosigners: [1, 2], delayBlocks: 1000 },
    ];
    const key = `heir ${scriptType}`;
    const { wallet, cosigners } = await fundedWallet(app, node, {
      scriptType,
      policy: { template: 'stages', stages },
      cores: 2,
      keys: [key],
      coins: [],
    });
    const checked = async () =>
      (await app.call('wallet.get', { wallet })).cosigners
        .filter(({ checkedAt }) => checkedAt)
        .map(({ fingerprint }) => fingerprint);
    const old = await app.call('proof.startHealthCheck', { wallet });
    const { id } = await app.call('proof.startHealthCheck', { wallet });

    const oldAnswer = bytes(await cosigners[0].sign(await exported(old.id)));
    expect(await codeOf(app.call('proof.add', { id, content: oldAnswer }))).toBe('wrong-transaction');
    expect(await codeOf(app.call('proof.add', { id, content: bytes(await exported(id)) }))).toBe('no-signatures');
    expect(await checked()).toEqual([]);
    await signWithCore(id, cosigners[1]);
    expect(await checked()).toEqual([cosigners[1].fingerprint]);
    expect(await signWithCore(id, cosigners[0])).toMatchObject({ complete: false });
    expect(await app.call('proof.sign', { id, key })).toMatchObject({ complete: true, signature: null });
    expect(await checked()).toHaveLength(3);
    await app.call('proof.delete', { id: old.id });
    expect((await app.call('proof.list', { wallet })).proofs.map((proof) => proof.id)).toEqual([id]);
  },
);
