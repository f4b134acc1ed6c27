import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { withChecksum } from '../../../main/bitcoin/descriptor/checksum';
import { formatAccountKey } from '../../../main/bitcoin/keys/account';
import { accountKeyOf } from '../../../main/bitcoin/keys/seed';
import { psbtToBase64 } from '../../../main/bitcoin/psbt/serialize';
import { runCommand, splitCommand } from '../../../main/signers/external/command';
import { ExternalSigner } from '../../../main/signers/external/protocol';
import { codeOf, startApp } from '../../support/app';
import { tempFolder } from '../../support/folders';
import { makeQuorum } from '../../support/quorum';
import { scripted } from '../../support/scripted-signer';

const quorum = makeQuorum();
const [key, second] = quorum.keys;
const { fingerprint } = key;
const plain = { fingerprint, model: 'Test signer', error: null };
const hwi = { fingerprint, type: 'trezor', model: 'trezor_t', path: 'webusb:001:1' };
const selected = ['--fingerprint', fingerprint, '--chain', 'regtest'];
const context = { signal: new AbortController().signal, env: process.env };
const first = quorum.wallet.addressAt({ branch: 'receive', index: 0 });

let app;
let wallet;
beforeAll(async () => {
  app = await startApp();
  wallet = (await app.call('wallet.import', { name: 'Vault', content: Buffer.from(quorum.wallet.descriptor) })).id;
});
afterAll(() => app.close());

describe('running a command', () => {
  test('quotes group words, and nothing else is special', () => {
    expect(splitCommand(`"C:\\Program Files\\hwi.exe" --x='a b' $HOME;ls ""`)).toEqual([
      'C:\\Program Files\\hwi.exe',
      '--x=a b',
      '$HOME;ls',
      '',
    ]);
  });

  test.each(['', '  ', 'hwi "open', 'hwi\nmore', 'hwi \u202ex'])('%j is refused', (command) => {
    expect(() => splitCommand(command)).toThrow(expect.objectContaining({ code: 'bad-signer-command' }));
  });

  test('no shell reads it', async () => {
    const { command, calls } = scripted({ enumerate: [] });
    await app.call('external.list', { command: `${command} $HOME && *` });
    expect(calls()[0].args).toEqual(['$HOME', '&&', '*', '--chain', 'regtest', 'enumerate']);
  });

  test.each([
    ['hang', 50, 'signer-timeout'],
    ['flood', 60_000, 'too-large'],
    [undefined, 60_000, 'signer-bad-reply'],
  ])('a command that does %s is stopped', async (reply, timeoutMs, code) => {
    const { command } = scripted({ enumerate: reply });
    expect(await codeOf(runCommand(command, { ...context, args: ['enumerate'], timeoutMs }))).toBe(code);
  });

  test('cancelling ends the command', async () => {
    const { command, calls } = scripted({ enumerate: 'hang' });
    const cancel = new AbortController();
    const listing = codeOf(app.call('external.list', { command }, { signal: cancel.signal }));
    await vi.waitFor(() => expect(calls()).toHaveLength(1), 60_000);
    cancel.abort();
    expect(await listing).toBe('cancelled');
    await vi.waitFor(() => expect(() => process.kill(calls()[0].pid, 0)).toThrow('ESRCH'), 60_000);
  });

  test('a missing program is named', async () => {
    expect(await codeOf(app.call('external.list', { command: join(tempFolder(), 'hwi') }))).toBe('signer-not-found');
  });
});

describe('choosing a command', () => {
  test('a window runs only what was confirmed outside it', async () => {
    const confirm = vi.fn(async () => false);
    const window = await startApp({ shell: 'electron', confirm });
    const { command, calls } = scripted({ enumerate: [plain] });
    expect(await codeOf(window.call('external.list', { command }))).toBe('not-confirmed');
    expect(await codeOf(window.call('external.choose', { command }))).toBe('not-confirmed');
    expect(await codeOf(window.call('external.list', {}))).toBe('no-signer-command');
    expect(calls()).toEqual([]);

    confirm.mockResolvedValue(true);
    await window.call('external.choose', { command });
    expect(confirm.mock.lastCall[0].detail).toContain(process.execPath);
    expect((await window.call('external.list', {})).devices).toEqual([
      { fingerprint, model: plain.model, problem: null },
    ]);
    await window.call('external.choose', { command: null });
    expect(await window.call('external.command', {})).toEqual({ command: null });
    await window.close();
  });
});

describe('reading a key', () => {
  const read = (replies, more) => app.call('external.key', { command: scripted(replies).command, ...more });

  test('HWI gives the multisig account', async () => {
    const { command, calls } = scripted({ enumerate: [hwi], getxpub: { xpub: key.xpub } });
    expect(await app.call('external.key', { command })).toEqual(key);
    expect(calls()[1].args).toEqual([...selected, 'getxpub', 'm/48h/1h/0h/2h']);
  });

  test('a command with only Core’s protocol gives its segwit account', async () => {
    const [legacy, segwit] = ['m/44h/1h/0h', 'm/84h/1h/0h'].map((path) => accountKeyOf(quorum.masters[0], path));
    const receive = [`pkh(${formatAccountKey(legacy)}/0/*)`, `wpkh(${formatAccountKey(segwit, "'")}/0/*)`];
    expect(await read({ enumerate: [plain], getdescriptors: { receive, internal: [], error: null } })).toEqual(segwit);
  });

  test.each([
    ['no device', { enumerate: [] }, 'device-not-found'],
    ['two devices', { enumerate: [plain, { fingerprint: second.fingerprint }] }, 'several-devices'],
    ['a locked device', { enumerate: [{ type: 'trezor', error: 'Trezor is locked', code: -12 }] }, 'device-not-ready'],
    ['an option for a fingerprint', { enumerate: [{ fingerprint: '--expert' }] }, 'device-not-ready'],
    ['a rejection', { enumerate: [hwi], getxpub: { error: 'getxpub canceled', code: -14 } }, 'signer-rejected'],
    ['HWI’s refusal', { enumerate: [hwi], getxpub: { error: 'No such path', code: -7 } }, 'signer-refused'],
    ['a reply of another shape', { enumerate: { devices: [] } }, 'signer-bad-reply'],
  ])('%s is explained', async (_, replies, code) => {
    expect(await codeOf(read(replies))).toBe(code);
  });

  test('M1: a key is not read past a warning of HWI', async () => {
    const warned = { ...hwi, warnings: [['Passphrase protection enabled but passphrase was not provided.']] };
    const { command, calls } = scripted({ enumerate: [warned], getxpub: { xpub: key.xpub } });
    await expect(app.call('external.key', { command })).rejects.toMatchObject({
      code: 'device-warning',
      message: expect.stringContaining('passphrase was not provided'),
    });
    expect(calls()).toHaveLength(1);
  });

  test('M2: a key is not read for a wallet that the driver cannot sign for', async () => {
    expect(await codeOf(read({ enumerate: [hwi] }, { scriptType: 'p2tr' }))).toBe('unsupported-device');
  });

  test('M3: the first listing names the chain, and a command that expects none is asked again', async () => {
    const { command, calls } = scripted({ '--chain': { error: 'unknown option' }, enumerate: [plain] });
    expect((await app.call('external.list', { command })).devices).toHaveLength(1);
    expect(calls().map(({ args }) => args)).toEqual([['--chain', 'regtest', 'enumerate'], ['enumerate']]);
  });

  test('testnet4 is named, and an HWI that does not know it gets "test"', async () => {
    const refusal = { error: "hwi: error: argument --chain: invalid choice: 'testnet4'", code: -2 };
    const { command, calls } = scripted({ testnet4: refusal, getxpub: { xpub: key.xpub } });
    expect(await new ExternalSigner(command, 'testnet4', context).getXpub(fingerprint, key.path)).toBe(key.xpub);
    expect(calls().map(({ args }) => args[3])).toEqual(['testnet4', 'test']);
  });
});

describe('with a wallet', () => {
  const show = (command) => app.call('external.address', { command, wallet, index: 0 });
  const confirmed = async () =>
    (await app.call('wallet.get', { wallet })).cosigners
      .filter((each) => each.confirmedAt)
      .map((each) => each.fingerprint);

  test('S5: only a matching address confirms the cosigner', async () => {
    const other = quorum.wallet.addressAt({ branch: 'receive', index: 1 });
    const wrong = scripted({ enumerate: [hwi], displayaddress: { address: other } });
    expect(await codeOf(show(wrong.command))).toBe('address-mismatch');
    expect(await confirmed()).toEqual([]);
    expect((await app.call('dispute.list', { wallet })).disputes).toMatchObject([{ address: first, shown: other }]);

    const { command, calls } = scripted({ enumerate: [hwi], displayaddress: { address: first } });
    expect(await show(command)).toEqual({ address: first });
    const keys = quorum.wallet.keys.map((each) => `${formatAccountKey(each)}/0/0`);
    expect(calls()[1].args).toEqual([
      ...selected,
      'displayaddress',
      '--desc',
      withChecksum(`wsh(sortedmulti(2,${keys}))`),
    ]);
    expect(await confirmed()).toEqual([fingerprint]);
  });

  test('a rejected address asks whether it differed', async () => {
    const { command } = scripted({ enumerate: [hwi], displayaddress: { error: 'canceled', code: -14 } });
    const details = { keyIndex: quorum.keyIndexOf(0), index: 0 };
    await expect(show(command)).rejects.toMatchObject({ code: 'signer-rejected', details });
  });

  test('M2: a driver that returns a taproot payment unsigned is explained, and remembered', async () => {
    const taproot = makeQuorum({ scriptType: 'p2tr' });
    const view = await app.call('wallet.import', { name: 'Taproot', content: Buffer.from(taproot.wallet.descriptor) });
    const { id, psbt } = await app.call('payment.import', {
      wallet: view.id,
      content: Buffer.from(psbtToBase64(taproot.payment())),
    });
    const { command } = scripted({ enumerate: [hwi], signtx: { psbt } });
    expect(await codeOf(app.call('external.sign', { id, command }))).toBe('unsupported-device');
    expect((await app.call('wallet.get', { wallet: view.id })).cosigners.map(({ device }) => device)).toContain(
      'trezor',
    );
  });

  test('a device from outside the wallet is not asked', async () => {
    expect(await codeOf(show(scripted({ enumerate: [{ fingerprint: '0badf00d' }] }).command))).toBe('not-a-cosigner');
  });

  test('each connected cosigner signs in turn, and only sound signatures count', async () => {
    const psbt = quorum.payment();
    const { id, psbt: sent } = await app.call('payment.import', { wallet, content: Buffer.from(psbtToBase64(psbt)) });
    const reply = (signed) => ({ psbt: psbtToBase64(signed), error: null });
    const sign = (signtx) =>
      app.call('external.sign', { id, command: scripted({ enumerate: [plain], signtx }).command });
    expect(await codeOf(sign(reply(psbt)))).toBe('no-signatures');
    expect(await codeOf(sign(reply(quorum.deviceSigned(quorum.payment({ inputs: 3 }), 0))))).toBe('wrong-transaction');

    const { command, calls } = scripted({
      enumerate: [plain, { fingerprint: second.fingerprint }],
      [`signtx ${fingerprint}`]: reply(quorum.deviceSigned(psbt, 0)),
      [`signtx ${second.fingerprint}`]: reply(quorum.deviceSigned(psbt, 1)),
    });
    expect((await app.call('external.sign', { id, command })).signedBy).toEqual([fingerprint]);
    expect(calls()[1]).toMatchObject({ args: ['--stdin', ...selected], stdin: `signtx ${sent}` });
    expect((await app.call('external.sign', { id, command })).complete).toBe(true);
  });
});
