import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { decodeXpub, encodeXpub } from '../../../main/bitcoin/keys/xpub';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { fieldValue, GLOBAL, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { unwrapTransaction } from '../../../main/formats/transactions';
import { NEW_DRAFT } from '../../../renderer/screens/setup/draft';
import { keyExpression } from '../../../shared/policy';
import { codeOf, startApp } from '../../support/app';
import { firmwareCase } from '../../support/firmware-cases';
import { root } from '../../support/folders';
import { makeQuorum } from '../../support/quorum';

vi.hoisted(() => {
  vi.stubGlobal('localStorage', { getItem: () => null });
  vi.stubGlobal('document', { documentElement: {} });
  vi.stubGlobal('navigator', { languages: ['en-US'], language: 'en-US' });
});

let app;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

async function imported(name, { wallet: { descriptor } }, ...devices) {
  const { id: wallet } = await app.call('wallet.import', { name, content: Buffer.from(descriptor) });
  for (const [keyIndex, device] of devices.entries())
    await app.call('wallet.updateCosigner', { wallet, keyIndex, device });
  return wallet;
}
const quorumOf = (name, more) => makeQuorum({ seeds: [0, 1, 2].map((at) => `${name} ${at}`), ...more });
const codes = ({ findings }) => findings.map(({ code }) => code);

test('each device signs a health check in its own form, and none of it passes for a payment', async () => {
  const quorum = quorumOf('health');
  const wallet = await imported('Health', quorum, 'jade', 'ledger', 'other');
  const { id, findings } = await app.call('proof.startHealthCheck', { wallet });
  expect(findings).toEqual([expect.objectContaining({ message: expect.stringContaining('send 0 to OP_RETURN') })]);
  const exported = async (device) => parsePsbt((await app.call('proof.export', { id, format: 'psbt', device })).bytes);

  const plain = await exported('jade');
  expect(plain.tx).toMatchObject({ version: 2, inputs: [{ sequence: 0xfffffffd }], outputs: [{ sats: 10_000 }] });
  expect(fieldValue(plain.global, GLOBAL.signedMessage)).toBeUndefined();
  expect((await exported('ledger')).tx.outputs[0].sats).toBe(0);
  for (const content of [serializePsbt(plain), serializePsbt(quorum.deviceSigned(plain, 0, 1))]) {
    expect(await codeOf(app.call('payment.import', { wallet, content }))).toBe('not-a-payment');
    expect(await app.call('file.route', { content })).toMatchObject({ to: 'proof', id });
  }

  const signed = [];
  for (const [cosigner, device] of ['jade', 'ledger', undefined].entries()) {
    const content = serializePsbt(quorum.deviceSigned(await exported(device), cosigner));
    const { signers, complete } = await app.call('proof.add', { id, content });
    signed.push([signers.filter((signer) => signer.signed).length, complete]);
  }
  expect(signed).toEqual([
    [1, false],
    [2, false],
    [3, true],
  ]);
});

test('a device that cannot make a proof is named beforehand, and is not accused afterwards', async () => {
  const wallet = await imported('Proof', await firmwareCase('p2wsh'), 'seedsigner');
  const { id, findings } = await app.call('proof.create', { wallet, message: 'A test' });
  expect(findings).toMatchObject([{ code: 'device-cannot-prove' }]);
  expect(await codeOf(app.call('proof.export', { id, format: 'ur', device: 'seedsigner' }))).toBe(
    'device-cannot-prove',
  );

  const { policies } = JSON.parse(readFileSync(join(root, 'test/fixtures/firmware/seedsigner.json'), 'utf8'));
  const reply = parsePsbt(Buffer.from(policies.p2wsh.requests.proof.reply, 'base64'));
  const { tx } = parsePsbt((await app.call('proof.export', { id, format: 'psbt' })).bytes);
  const add = (psbt) => codeOf(app.call('proof.add', { id, content: serializePsbt(psbt) }));
  expect(await add(reply)).toBe('device-cannot-prove');
  expect(await add({ ...reply, tx })).toBe('device-cannot-prove');
  reply.inputs[0][0].value[20] ^= 1;
  expect(await add({ ...reply, tx })).toBe('bad-signature');
  expect(await add(quorumOf('other').payment())).toBe('wrong-transaction');
});

test('a wallet names the cosigner whose device could not sign for it', async () => {
  const wallet = await imported('Taproot', quorumOf('taproot', { scriptType: 'p2tr' }));
  const withDevice = async (device) => codes(await app.call('wallet.updateCosigner', { wallet, keyIndex: 1, device }));
  expect(await withDevice('coldcard')).toEqual(['unsupported-device']);
  expect(await withDevice('coldcard-edge')).toEqual([]);
});

test('the review says what the waiting cosigners’ devices would refuse, until they are not needed', async () => {
  const quorum = quorumOf('data');
  const wallet = await imported('Data', quorum, 'krux', 'bitbox02', 'jade');
  const outputs = [{ script: Uint8Array.of(0x6a, 1, 1), sats: 0 }, quorum.own('change', 0, 1_998_000)];
  const psbt = quorum.payment({ outputs });
  const refusals = ({ findings }) => findings.filter(({ code }) => code === 'device-refuses');
  const review = await app.call('payment.import', { wallet, content: serializePsbt(psbt) });
  expect(refusals(review)).toMatchObject([{ severity: 'warn', message: expect.stringMatching(/Krux.*OP_RETURN/) }, {}]);
  const signed = await app.call('payment.add', { id: review.id, content: serializePsbt(quorum.deviceSigned(psbt, 0)) });
  expect(refusals(signed)).toMatchObject([{ severity: 'info' }]);
});

test('a code holds what its readers check amounts with, and no more', async () => {
  const quorum = quorumOf('codes');
  const wallet = await imported('Codes', quorum, 'jade', 'coldcard-q');
  const { id } = await app.call('payment.import', { wallet, content: serializePsbt(quorum.payment({ inputs: 20 })) });
  async function sent(format, device) {
    const { bytes } = await app.call('payment.export', { id, format, device });
    const frames = Buffer.from(bytes).toString().trim().split('\n');
    const { inputs } = parsePsbt(unwrapTransaction(bytes).bytes);
    const parents = inputs.every((fields) => fieldValue(fields, INPUT.previousTransaction));
    return { parents, frames: frames.length, longest: Math.max(...frames.map(({ length }) => length)) };
  }
  for (const [format, device, parents, most] of [
    ['ur', undefined, false, 22],
    ['ur', 'seedsigner', false, 22],
    ['ur', 'passport', true, 22],
    ['ur', 'keystone', true, 22],
    ['bbqr', undefined, true, 6],
  ]) {
    const code = await sent(format, device);
    expect(code.parents, device).toBe(parents);
    expect(code.frames, device).toBeLessThanOrEqual(most);
  }
  expect((await sent('ur', 'other')).parents).toBe(true);
  await app.call('wallet.updateCosigner', { wallet, keyIndex: 2, device: 'passport' });
  const forBoth = await sent('ur');
  expect(forBoth.parents).toBe(true);
  expect(forBoth.longest).toBeLessThanOrEqual(1023);
});

test('two wallets whose names shorten alike reach a device under different ones', async () => {
  const names = [];
  const wallets = [];
  for (const name of ['Family savings for Anna', 'Family savings for Ben'])
    wallets.push(await imported(name, quorumOf(name)));
  for (const wallet of wallets) {
    const { file } = await app.call('file.enrolment', { wallet, device: 'jade' });
    names.push(/^Name: (.{1,15})$/m.exec(Buffer.from(file.bytes).toString())[1]);
  }
  expect(new Set(names).size).toBe(2);
});

test('a disputed address outlasts a restart and a later confirmation, until it is explained', async () => {
  const wallet = await imported('Disputed', quorumOf('disputed'));
  const disputed = async () => codes(await app.call('wallet.receive', { wallet })).includes('address-disputed');
  expect(await disputed()).toBe(false);
  await app.call('wallet.updateCosigner', { wallet, keyIndex: 1, confirmed: false });
  await app.call('dispute.raise', { wallet, keyIndex: 1, index: 0 });
  await app.call('dispute.raise', { wallet, keyIndex: 2, index: 4 });
  app = await app.restart();
  const view = await app.call('wallet.updateCosigner', { wallet, keyIndex: 1, confirmed: true });
  expect(view.disputes).toMatchObject([
    { keyIndex: 1, address: view.firstAddress },
    { keyIndex: 2, index: 4 },
  ]);
  expect(codes(view)).toContain('address-disputed');

  const clear = (keyIndex, explanation) => app.call('dispute.clear', { wallet, keyIndex, explanation });
  expect(await codeOf(clear(1, '  '))).toBe('bad-request');
  expect(await codeOf(clear(0, 'Never raised'))).toBe('no-dispute');
  expect(await codeOf(app.call('dispute.raise', { wallet, keyIndex: 3 }))).toBe('no-such-cosigner');
  await clear(1, 'Another wallet was open');
  expect(await disputed()).toBe(true);
  const { disputes } = await clear(2, 'It showed change');
  expect(disputes.map(({ cleared }) => cleared.explanation)).toEqual(['Another wallet was open', 'It showed change']);
  expect(await disputed()).toBe(false);
  expect((await app.call('wallet.get', { wallet })).cosigners[1].confirmedAt).toBeNull();
});

test('a test key whose UR names no network is taken by its path, and a plain xpub is not', async () => {
  const [key] = makeQuorum().keys;
  const spelled = keyExpression({ ...key, xpub: encodeXpub({ ...decodeXpub(key.xpub), mainnet: true }) });
  expect(await app.call('wallet.readKey', { key: `wsh(cosigner(${spelled}))` })).toMatchObject(key);
  expect(await codeOf(app.call('wallet.readKey', { key: spelled }))).toBe('wrong-network');
});

test('a set-up is kept through a restart, until it is forgotten', async () => {
  const member = { name: 'Home', device: 'jade', key: makeQuorum().keys[0], findings: [] };
  const draft = { ...NEW_DRAFT, step: 1, name: 'Later', members: { 'p2wsh Cosigner 1': member } };
  await app.call('setup.save', { draft });
  app = await app.restart();
  expect(await app.call('setup.get', {})).toEqual({ draft });
  await app.call('setup.save', { draft: null });
  expect(await app.call('setup.get', {})).toEqual({ draft: null });
});

test.each([
  ['wallet.update', { wallet: 'a', name: 'x'.repeat(500) }, 'The name must have at most 100 characters.'],
  ['wallet.update', { wallet: 'a', name: ' ' }, 'The name must not be empty.'],
  ['wallet.get', {}, 'The wallet is missing.'],
  ['ledger.key', { account: -1 }, 'The account must be at least 0.'],
  ['ledger.key', { account: 0.5 }, 'The account must be a whole number.'],
  ['ledger.key', { scriptType: 'x' }, 'The scriptType must be p2wsh, p2sh-p2wsh, p2sh or p2tr.'],
  ['external.key', { fingerprint: 'x' }, 'The fingerprint must be eight lower-case hex digits.'],
])('%s refuses %j in its own words', async (method, input, message) => {
  await expect(app.call(method, input)).rejects.toMatchObject({ code: 'bad-request', message });
});
