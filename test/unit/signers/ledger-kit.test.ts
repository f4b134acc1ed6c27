import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { toHex } from '../../../main/bitcoin/hash';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { withTrueCounts } from '../../../main/signers/ledger/corrections';
import { LedgerPort } from '../../../main/signers/ledger/port';
import { discoveryProblem, openingProblem } from '../../../main/signers/ledger/problems';
import { transportFor } from '../../../main/signers/ledger/transport';
import { codeOf } from '../../support/app';
import { startReplay, transcript } from '../../support/ledger-replay';

let device;
let port;
beforeAll(async () => {
  device = await startReplay();
  port = new LedgerPort(transportFor(new URL(device.url)));
});
afterEach(() => {
  vi.restoreAllMocks();
  expect(device.faults.splice(0)).toEqual([]);
});
afterAll(() => {
  port.close();
  device.close();
});

const use = (work) => port.use('regtest', { signal: new AbortController().signal, progress: vi.fn() }, work);
const psbtOf = (name) => parsePsbt(Buffer.from(transcript(name).inputs.psbt, 'base64'));

function sign(name, psbt = psbtOf(name)) {
  const { policy, hmac } = transcript(name).inputs;
  return use((ledger) => ledger.signPsbt({ ...policy, hmac }, psbt));
}

/** The SIGN_PSBT command that the device is sent, which it then rejects. */
async function signingCommand(psbt) {
  device.play();
  device.intercept = (command) => (command.startsWith('e104') ? '6985' : undefined);
  expect(await codeOf(sign('wsh-sign', psbt))).toBe('ledger-rejected');
  return device.commands.at(-1);
}

test.each(['tr-sortedmulti-a-sign', 'wsh-miniscript-sign-recovery', 'sh-sign'])('%s replays', async (name) => {
  device.play(name);
  const signatures = (await sign(name)).map(({ inputIndex, publicKey, leafHash, signature }) => ({
    inputIndex,
    pubkey: toHex(publicKey),
    signature: toHex(signature),
    ...(leafHash && { tapleafHash: toHex(leafHash) }),
  }));
  expect(signatures).toEqual(transcript(name).result.output);
});

test('253 outputs are counted in three bytes, where the kit alone wrote one', async () => {
  const refused = transcript('wsh-sign-253-outputs').exchanges[0].command;
  const countAt = refused.length - 3 * 64 - 2;
  expect(refused.slice(countAt, countAt + 2)).toBe('fd');
  const mended = `e1040001c5${refused.slice(10, countAt)}fdfd00${refused.slice(countAt + 2)}`;
  expect(await signingCommand(psbtOf('wsh-sign-253-outputs'))).toBe(mended);
});

test('counts past 255, which the kit leaves out, are put in', async () => {
  const psbt = psbtOf('wsh-sign');
  const inputs = Array.from({ length: 300 }, (_, vout) => ({ ...psbt.tx.inputs[0], vout }));
  const command = await signingCommand({ ...psbt, tx: { ...psbt.tx, inputs }, inputs: inputs.map(() => []) });
  expect(command).toMatch(/^e1040001c505[0-9a-f]{128}fd2c01[0-9a-f]{64}02[0-9a-f]{192}$/);
});

test('a command with small counts passes unchanged', () => {
  const { command } = transcript('wsh-sign').exchanges[0];
  expect(toHex(withTrueCounts(Buffer.from(command, 'hex'), 1, 2))).toBe(command);
});

test('a payment past the app’s limit is refused before the device is asked', async () => {
  device.play();
  const psbt = psbtOf('wsh-sign');
  const tx = { ...psbt.tx, outputs: Array(513).fill(psbt.tx.outputs[0]) };
  expect(await codeOf(sign('wsh-sign', { ...psbt, tx }))).toBe('ledger-too-large');
});

test('a Danish locale changes nothing that the device is sent', async () => {
  const psbt = psbtOf('wsh-sign');
  psbt.inputs[0].push(
    ...[0xaa, 0xab].map((byte) => ({ type: 0x7f, key: Uint8Array.of(byte), value: Uint8Array.of(1) })),
  );
  const usual = await signingCommand(psbt);
  const { compare } = new Intl.Collator('da');
  expect(compare('7faa', '7fab')).toBe(1);
  vi.spyOn(String.prototype, 'localeCompare').mockImplementation(function (other) {
    return compare(this, other);
  });
  expect(await signingCommand(psbt)).toBe(usual);
});

test('an answer meant for another command is not taken for a fingerprint', async () => {
  device.play();
  const stale = transcript('app-and-version').exchanges[0].response;
  device.intercept = (command) => (command.startsWith('e105') ? stale : undefined);
  expect(await codeOf(use((ledger) => ledger.fingerprint()))).toBe('ledger-busy');
});

test('a device that outlasts the kit’s opening ping is waited for', async () => {
  device.play();
  const held = device.holdAt(() => true);
  const progress = vi.fn(held.answer);
  const caller = { signal: new AbortController().signal, progress };
  expect(await port.use('regtest', caller, (ledger) => ledger.fingerprint())).toBe('f5acc2fd');
  expect(progress).toHaveBeenCalledWith(expect.objectContaining({ step: 'finish-on-device' }));
});

test('the system’s complaints about USB each get their own advice', () => {
  const kitError = (text) => ({ _tag: 'Error', originalError: new Error(text) });
  const noLibrary = kitError('libusb-1.0.so.0: cannot open shared object file: No such file or directory');
  expect(discoveryProblem(noLibrary).code).toBe('ledger-no-libusb');
  expect(discoveryProblem(kitError('No selected device')).code).toBe('ledger-not-found');
  const refused = kitError('cannot open device with path /dev/hidraw3');
  expect(openingProblem(refused, 'linux').message).toContain('51-quorate-ledger.rules');
  expect(openingProblem(refused, 'darwin').code).toBe('ledger-busy');
});
