import { afterAll, beforeAll, expect, test } from 'vitest';
import { keyExpression } from '../../shared/policy';
import { codeOf, startApp } from '../support/app';
import { btc, startBitcoind } from '../support/bitcoind';
import { coreCosigner } from '../support/core-cosigner';
import { tempFolder } from '../support/folders';
import { ledgerButtons } from '../support/ledger-buttons';
import { signerArgument } from '../support/signer-argument';

const person = ledgerButtons();
const approved = async (name, input) => (await person.approve(app.call(name, input))).result;
const multisig = (threshold) => ({ template: 'multisig', threshold });
/** These take tens of thousands of exchanges with the emulator, so they run only when asked for. */
const LARGE = { skip: !process.env.QUORATE_LEDGER_LARGE, timeout: 60 * 60_000 };

let node;
let app;
beforeAll(async () => {
  const home = tempFolder();
  node = await startBitcoind({ args: [signerArgument({ QUORATE_HOME: home, ...person.env }, '--wallet Core')] });
  app = await startApp({ home, env: { ...node.env, ...person.env } });
});
afterAll(() => Promise.all([app?.close(), node?.close()]));

/** A registered wallet of the Ledger, as cosigner 0, and two Core wallets, with one confirmed coin. */
async function setUp(name, scriptType, policy) {
  const key = await approved('ledger.key', { scriptType });
  const others = [await coreCosigner(node), await coreCosigner(node)];
  const keys = [keyExpression(key), ...others.map((other) => other.key)];
  const view = await app.call('wallet.create', { name, scriptType, policy, cosigners: keys.map((key) => ({ key })) });
  const wallet = view.id;
  const { shown } = await person.approve(app.call('ledger.register', { wallet }));
  for (const { xpub } of view.cosigners) expect(shown).toContain(xpub);
  await others[0].join(view.descriptor);
  await node.fund(view.firstAddress, 50_000_000);
  await node.mine();
  await app.call('chain.sync', { wallet });
  return { wallet, view, key, cosigner: others[0] };
}

async function draft(wallet, more = {}) {
  const recipients = [{ to: await node.newAddress(), sats: 10_000_000 }];
  return app.call('spend.create', { wallet, recipients, feeRateSatPerVb: 2, ...more });
}

async function expectMined({ id, psbt, complete }, cosigner) {
  if (!complete) await app.call('payment.add', { id, content: Buffer.from(await cosigner.sign(psbt)) });
  const { txid } = await app.call('payment.broadcast', { id });
  const [block] = await node.mine();
  expect((await node.rpc('getblock', block)).tx).toContain(txid);
}

test.each(['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'])(
  'a %s 2-of-3 goes from set-up to a mined spend',
  async (scriptType) => {
    const { wallet, view, key, cosigner } = await setUp(`Café ${scriptType}`, scriptType, multisig(2));
    expect(await approved('ledger.address', { wallet, index: 0 })).toEqual({ address: view.firstAddress });
    const { id } = await draft(wallet);
    const { result: signed, shown } = await person.approve(app.call('ledger.sign', { id }));
    // One amount only: the device knew the change for its own.
    expect(shown.match(/Amount[\d.]+/g)).toEqual(['Amount0.1']);
    expect(shown).not.toMatch(/warning|risk/i);
    expect(signed.signedBy).toEqual([key.fingerprint]);
    await expectMined(signed, cosigner);

    const check = await app.call('proof.startHealthCheck', { wallet });
    const { signers } = await approved('ledger.signProof', { id: check.id });
    expect(signers.filter((each) => each.signed).map((each) => each.fingerprint)).toEqual([key.fingerprint]);
  },
);

test.each(['p2wsh', 'p2tr'])('a %s heir signs once the delay is over, and for no other path', async (scriptType) => {
  const stages = [
    { threshold: 2, cosigners: [1, 2] },
    { threshold: 1, cosigners: [0], delayBlocks: 5 },
  ];
  const { wallet, view } = await setUp(`Heir ${scriptType}`, scriptType, { template: 'stages', stages });
  expect(await approved('ledger.address', { wallet, index: 0 })).toEqual({ address: view.firstAddress });
  const early = await draft(wallet, { pathIndex: 0 });
  expect(await codeOf(app.call('ledger.sign', { id: early.id }))).toBe('not-on-path');
  await app.call('payment.delete', { id: early.id });

  await node.mine(5);
  await app.call('chain.sync', { wallet });
  const signed = await approved('ledger.sign', { id: (await draft(wallet, { pathIndex: 1 })).id });
  expect(signed.complete).toBe(true);
  await expectMined(signed);
});

test.each(['p2wsh', 'p2tr'])('in a decaying %s wallet it signs for the chosen path alone', async (scriptType) => {
  const stages = [3, 2].map((threshold, at) => ({ threshold, cosigners: [0, 1, 2], delayBlocks: 2 * at }));
  const { wallet, cosigner } = await setUp(`Decay ${scriptType}`, scriptType, { template: 'stages', stages });
  await node.mine(2);
  await app.call('chain.sync', { wallet });
  const signed = await approved('ledger.sign', { id: (await draft(wallet, { pathIndex: 1 })).id });
  const [input] = (await node.rpc('decodepsbt', signed.psbt)).inputs;
  expect(Object.keys(input.partial_signatures ?? input.taproot_script_path_sigs)).toHaveLength(1);
  await expectMined(signed, cosigner);
});

test.each([
  ['one path', multisig(2), [0]],
  [
    'two paths',
    {
      template: 'stages',
      stages: [
        { threshold: 1, cosigners: [0] },
        { threshold: 1, cosigners: [1, 2], delayBlocks: 2 },
      ],
    },
    [0, 1],
  ],
])('one Ledger with two keys on %s registers once that is confirmed, and spends', async (name, policy, pathIndexes) => {
  const held = [await approved('ledger.key', { account: 0 }), await approved('ledger.key', { account: 1 })];
  const cosigners = [...held.map(keyExpression), (await coreCosigner(node)).key].map((key) => ({ key }));
  const view = await app.call('wallet.create', {
    name: `Семейный сейф ${name.length}${pathIndexes.length}`,
    policy,
    cosigners,
  });
  const wallet = view.id;
  expect(view.findings.map(({ code }) => code)).toContain('shared-fingerprint');
  expect(await codeOf(app.call('ledger.register', { wallet }))).toBe('ledger-several-cosigners');
  const { shown } = await person.approve(app.call('ledger.register', { wallet, severalKeys: true }));
  expect(shown.replaceAll(' ', '')).toContain(`Wallet${view.shortId}`);

  for (const pathIndex of pathIndexes) {
    await node.fund((await app.call('wallet.receive', { wallet })).address, 50_000_000);
    await node.mine(3);
    await app.call('chain.sync', { wallet });
    const signed = await approved('ledger.sign', { id: (await draft(wallet, { pathIndex })).id });
    expect(signed.complete).toBe(true);
    await expectMined(signed);
  }
  const check = await app.call('proof.startHealthCheck', { wallet });
  const health = await person.approve(app.call('ledger.signProof', { id: check.id }));
  expect(health.shown).toContain('OP_RETURN');
  expect(health.result.signers.filter(({ signed }) => signed)).toHaveLength(2);
  const rejected = await person.reject(app.call('ledger.address', { wallet, index: 0 }).catch((error) => error));
  expect(rejected.result).toMatchObject({ code: 'ledger-rejected', details: { keyIndex: 0, index: 0 } });
});

test('a rejection and a cancel lose nothing, and a message verifies in Core', async () => {
  const { wallet, key, cosigner } = await setUp('Second thoughts', 'p2wsh', multisig(2));
  const { id } = await draft(wallet);
  expect((await person.reject(codeOf(app.call('ledger.sign', { id })))).result).toBe('ledger-rejected');

  const cancel = new AbortController();
  const signing = codeOf(app.call('ledger.sign', { id }, { signal: cancel.signal }));
  await person.untilShowing(/Review/);
  cancel.abort();
  expect(await signing).toBe('cancelled');
  expect(await approved('ledger.key', {})).toEqual(key);
  expect((await app.call('payment.show', { id })).signedBy).toEqual([]);
  await expectMined(await approved('ledger.sign', { id }), cosigner);

  const { address, signature } = await approved('ledger.signMessage', { wallet, message: 'Still mine' });
  expect(await node.rpc('verifymessage', address, signature, 'Still mine')).toBe(true);
});

test('bitcoind’s own wallet uses the Ledger through "quorate signer"', async () => {
  const { view, key, cosigner } = await setUp('Core', 'p2wsh', multisig(2));
  expect((await node.rpc('enumeratesigners')).signers.map((each) => each.fingerprint)).toEqual([key.fingerprint]);
  await node.rpc('createwallet', { wallet_name: 'core', disable_private_keys: true, external_signer: true });
  const core = node.wallet('core');
  await core('rescanblockchain');
  const address = view.firstAddress;
  expect((await person.approve(core('walletdisplayaddress', address))).result).toEqual({ address });
  const funded = await core('walletcreatefundedpsbt', [], { [await node.newAddress()]: btc(1e7) }, 0, { fee_rate: 2 });
  const { psbt } = (await person.approve(core('walletprocesspsbt', funded.psbt))).result;
  const { hex } = await node.rpc('finalizepsbt', await cosigner.sign(psbt));
  expect(await node.rpc('testmempoolaccept', [hex])).toMatchObject([{ allowed: true }]);
});

test('a payment with 253 outputs is signed', LARGE, async () => {
  const { wallet, cosigner } = await setUp('Payroll', 'p2wsh', multisig(2));
  const recipients = [];
  while (recipients.length < 252) recipients.push({ to: await node.newAddress(), sats: 10_000 });
  const { id, outputs } = await draft(wallet, { recipients });
  expect(outputs).toHaveLength(253);
  await expectMined(await approved('ledger.sign', { id }), cosigner);
});

test('a payment with 257 inputs is signed', LARGE, async () => {
  const { wallet, cosigner } = await setUp('Small change', 'p2wsh', multisig(2));
  // A few coins to each transaction, since the device reads the whole previous transaction of every input.
  const addresses = [];
  while (addresses.length < 4) addresses.push((await app.call('wallet.receive', { wallet })).address);
  for (let round = 0; round < 64; round++) {
    await node.fundMany(addresses.map((address) => [address, 20_000]));
    if (round % 16 === 15) await node.mine();
  }
  await app.call('chain.sync', { wallet });
  const { id, inputs } = await draft(wallet, { recipients: [{ to: await node.newAddress(), sats: 'max' }] });
  expect(inputs).toHaveLength(257);
  await expectMined(await approved('ledger.sign', { id }), cosigner);
});
