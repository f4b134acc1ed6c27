import { createServer } from 'node:net';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { addressToScript, scriptToAddress } from '../../../main/bitcoin/address';
import { compactPsbt } from '../../../main/bitcoin/psbt/build';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { emptyPsbt, fieldsOf, fieldValue, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { witnessUtxoField, witnessUtxoOf } from '../../../main/bitcoin/psbt/values';
import { unwrapTransaction } from '../../../main/formats/transactions';
import { codeOf, startApp } from '../../support/app';
import { codesOf, makeQuorum, STRANGER, seeded } from '../../support/quorum';

const { wallet, coin, own, payment, deviceSigned } = makeQuorum();
const walletFile = new TextEncoder().encode(wallet.descriptor);

const deadNode = createServer((socket) => socket.destroy());

let app;
beforeAll(async () => {
  await new Promise((resolve) => deadNode.listen(0, '127.0.0.1', resolve));
  const login = { BITCOIN_RPC_USER: 'user', BITCOIN_RPC_PASSWORD: 'password' };
  app = await startApp({
    env: { BITCOIN_RPC_HOST: '127.0.0.1', BITCOIN_RPC_PORT: String(deadNode.address().port), ...login },
  });
  await app.call('wallet.import', { name: 'vault', content: walletFile });
});
afterAll(async () => {
  await app?.close();
  deadNode.close();
});

let nextCoin = 0;
/** Each pays another amount, or it would be taken for a repeat. */
function fresh() {
  const outputs = [{ script: STRANGER, sats: 600_000 + nextCoin }, own('change', 0, 1_398_000 - nextCoin)];
  return payment({ inputs: [coin(nextCoin++), coin(nextCoin++)], outputs });
}
const importing = (psbt) => app.call('payment.import', { wallet: 'vault', content: serializePsbt(psbt) });

function understating(psbt, index) {
  const compact = compactPsbt(psbt);
  compact.inputs[index][0] = witnessUtxoField({ ...witnessUtxoOf(compact.inputs[index]), sats: 999_000 });
  return compact;
}

it('with no node, imports, signs and exports a payment, which survives a restart', async () => {
  const psbt = fresh();
  const { id } = await importing(deviceSigned(psbt, 0));
  app = await app.restart();
  expect(await app.call('payment.add', { id, content: serializePsbt(deviceSigned(psbt, 2)) })).toMatchObject({
    status: 'ready',
  });
  const { bytes } = await app.call('payment.export', { id, format: 'psbt' });
  for (const format of ['base64', 'bbqr', 'ur', 'specter']) {
    expect(unwrapTransaction((await app.call('payment.export', { id, format })).bytes).bytes).toEqual(bytes);
  }
  const compact = parsePsbt((await app.call('payment.export', { id, format: 'psbt', compact: true })).bytes);
  expect(compact.inputs.map((fields) => fieldValue(fields, INPUT.previousTransaction))).toEqual([undefined, undefined]);
});

it('R4: refuses a second round that understates another input', async () => {
  const psbt = fresh();
  expect(codesOf(await importing(understating(psbt, 0)))).toEqual(['warn unproven-amount']);
  expect(await codeOf(importing(understating(psbt, 1)))).toBe('amount-mismatch');
  expect(await importing(psbt)).toMatchObject({ feeSats: 2000, findings: [] });
});

it("R4: checks a PSBT against its twin's previous transactions, and lends it its own", async () => {
  const psbt = fresh();
  const { id } = await importing(compactPsbt(psbt));
  expect(await importing(psbt)).toMatchObject({ id, findings: [] });
  expect(codesOf(await importing(understating(psbt, 0)))).toEqual(['block amount-mismatch']);
});

it('C1, C4: keeps every signature when a trimmed reply is imported before a fuller one', async () => {
  const psbt = compactPsbt(fresh());
  const signatures = deviceSigned(psbt, 0).inputs.map((fields) => fieldsOf(fields, INPUT.partialSignature));
  const { id } = await importing({ ...emptyPsbt(psbt.tx), inputs: signatures });
  expect(await importing(deviceSigned(psbt, 1))).toMatchObject({ id, feeSats: 2000, complete: true });
});

it('warns of a pending payment with the same coin, until that is deleted', async () => {
  const inputs = [coin(nextCoin++)];
  const outputs = [{ script: STRANGER, sats: 999_000 }];
  const first = await importing(payment({ inputs, outputs }));
  const { id, findings } = await importing(payment({ inputs, outputs, locktime: 1 }));
  expect(findings).toContainEqual(
    expect.objectContaining({ code: 'conflict', message: expect.stringContaining(first.id) }),
  );
  await app.call('payment.delete', { id: first.id });
  expect(codesOf(await app.call('payment.show', { id }))).toEqual(['info locktime']);
  expect(await codeOf(app.call('payment.show', { id: first.id }))).toBe('no-such-payment');
});

it('R5: knows a labelled address, and warns of its twin', async () => {
  const ref = scriptToAddress(Uint8Array.of(0, 20, ...seeded('landlord').subarray(0, 20)), 'regtest');
  await app.call('label.set', { wallet: 'vault', type: 'addr', ref, label: 'Landlord' });
  const script = addressToScript(ref, 'regtest');
  const view = new DataView(script.buffer, script.byteOffset);
  for (let tries = 0; tries === 0 || !scriptToAddress(script, 'regtest').endsWith(ref.slice(-2)); )
    view.setUint32(10, tries++);
  const { findings } = await importing(payment({ inputs: [coin(nextCoin++)], outputs: [{ script, sats: 999_000 }] }));
  expect(findings).toMatchObject([{ code: 'lookalike-address', resembles: ref }]);
});

it('combines with no store, and gives no transaction for a blocked payment', async () => {
  const combine = (original, ...signed) =>
    app.call('payment.combine', { walletFile, original: serializePsbt(original), signed: signed.map(serializePsbt) });
  const psbt = fresh();
  const signed = [deviceSigned(psbt, 0), deviceSigned(psbt, 1)];
  expect(await combine(psbt, ...signed)).toMatchObject({ complete: true, hex: expect.stringMatching(/^020000000001/) });
  expect(codesOf(await combine(psbt, psbt))).toEqual(['info no-new-signatures']);
  const blocked = await combine({ ...psbt, outputs: [psbt.outputs[1], []] }, ...signed);
  expect([codesOf(blocked), blocked.complete, blocked.hex]).toEqual([['block false-change'], false, undefined]);
});
