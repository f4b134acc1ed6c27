import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { REGISTRATIONS } from '../../../main/services/devices/registrations';
import { codeOf, startApp } from '../../support/app';
import { appAnswer, descriptorOf, startReplay, transcript } from '../../support/ledger-replay';
import { makeQuorum } from '../../support/quorum';

const LEDGER = 'f5acc2fd';
const hex = (text) => Buffer.from(text).toString('hex');

let device;
let app;
let wallet;
beforeAll(async () => {
  device = await startReplay();
  app = await startApp({ env: device.env });
});
beforeEach(() => device.play());
afterEach(async () => {
  expect(device.faults.splice(0)).toEqual([]);
  for (const { id } of (await app.call('wallet.list', {})).wallets) await app.call('wallet.delete', { wallet: id });
});
afterAll(async () => {
  await app.close();
  device.close();
});

async function importWallet(name = 'Vault wsh', content = descriptorOf('wsh-register')) {
  wallet = (await app.call('wallet.import', { name, content })).id;
}

async function register() {
  device.play('wsh-register');
  return app.call('ledger.register', { wallet });
}

const registered = async () => (await app.call('ledger.registrations', { wallet })).keyIndexes;
const cosigners = async () => (await app.call('wallet.get', { wallet })).cosigners;
const showAddress = () => app.call('ledger.address', { wallet, index: 0 });
const importPayment = async (name) =>
  (await app.call('payment.import', { wallet, content: Buffer.from(transcript(name).inputs.psbt) })).id;

describe('reading a key', () => {
  test('gives the multisig account without a prompt', async () => {
    const xpub = transcript('xpub-48h-1h-0h-2h-silent').result.output.extendedPublicKey;
    expect(await app.call('ledger.key', {})).toEqual({ fingerprint: LEDGER, path: 'm/48h/1h/0h/2h', xpub });
  });

  test('asks on the device for a taproot account', async () => {
    device.play('xpub-48h-1h-0h-3h-silent', 'xpub-48h-1h-0h-3h-display');
    const progress = vi.fn();
    const { xpub } = await app.call('ledger.key', { scriptType: 'p2tr' }, { progress });
    expect(xpub).toBe(transcript('xpub-48h-1h-0h-3h-display').result.output.extendedPublicKey);
    expect(progress).toHaveBeenCalledWith(expect.objectContaining({ compare: ["48'/1'/0'/3'"] }));
  });

  test('refuses a key from another path than the one asked for', async () => {
    const other = transcript('xpub-48h-1h-0h-3h-display').exchanges[0].response;
    device.intercept = (command) => (command.startsWith('e100') ? other : undefined);
    expect(await codeOf(app.call('ledger.key', {}))).toBe('wrong-key-path');
  });

  test.each([
    ['locked', '5515', 'ledger-locked', /PIN/],
    ['on its dashboard', appAnswer('BOLOS', '1.5.1'), 'ledger-app-closed', /^Open the Bitcoin Test app/],
    ['in another app', appAnswer('Ethereum', '1.9.0'), 'ledger-app-closed', /Quit the Ethereum app/],
    ['in the mainnet app', appAnswer('Bitcoin', '2.4.6'), 'ledger-wrong-app', /Regtest.*Bitcoin Test/],
    ['out of date', appAnswer('Bitcoin Test', '2.0.6'), 'ledger-app-too-old', /2\.0\.6.*2\.1\.0/],
    ['talking nonsense', '1234', 'ledger-failed', /plug it in again/],
  ])('a Ledger that is %s gets a next step', async (_, answer, code, words) => {
    device.intercept = () => answer;
    await expect(app.call('ledger.key', {})).rejects.toMatchObject({ code, message: expect.stringMatching(words) });
  });

  test('plugging in and unplugging show in the status', async () => {
    device.plugged = false;
    expect(await app.call('ledger.status', {})).toEqual({ connected: false, model: null, problem: null });
    expect(await codeOf(app.call('ledger.key', {}))).toBe('ledger-not-found');
    device.plugged = true;
    expect((await app.call('ledger.status', {})).connected).toBe(true);
  });

  test('an emulator is refused on mainnet', async () => {
    const mainnet = await startApp({ env: device.env, network: 'mainnet' });
    expect(await codeOf(mainnet.call('ledger.key', {}))).toBe('emulator-on-mainnet');
    expect(device.commands).toEqual([]);
    await mainnet.close();
  });
});

describe('registering', () => {
  test('shows the keys to compare, and is remembered after a restart', async () => {
    await importWallet();
    device.play('wsh-register');
    const progress = vi.fn();
    expect(await app.call('ledger.register', { wallet }, { progress })).toEqual({ fingerprint: LEDGER });
    const { name, template, keys } = transcript('wsh-register').inputs.policy;
    expect(progress).toHaveBeenCalledWith(expect.objectContaining({ compare: [name, template, ...keys] }));
    app = await app.restart();
    expect(await registered()).toEqual([0]);
  });

  test('a taproot wallet is registered from its descriptor', async () => {
    const name = 'tr-sortedmulti-a-register';
    await importWallet(transcript(name).inputs.policy.name, descriptorOf(name));
    device.play(name, 'xpub-48h-1h-0h-3h-silent', 'xpub-48h-1h-0h-3h-display');
    await app.call('ledger.register', { wallet });
    expect(await registered()).toEqual([1]);
  });

  test('any name gives a valid device name, which outlasts a renaming', async () => {
    await importWallet('Vaúlt ☕ wsh 金庫');
    await register();
    await app.call('wallet.update', { wallet, name: 'Savings' });
    await register();
    device.play('wsh-address');
    await showAddress();
  });

  test('a rejection stores nothing', async () => {
    await importWallet();
    device.play('wsh-register-rejected');
    expect(await codeOf(app.call('ledger.register', { wallet }))).toBe('ledger-rejected');
    expect(await registered()).toEqual([]);
  });

  test('S5: the right fingerprint on a swapped key is refused', async () => {
    const swapped = String(descriptorOf('wsh-register')).replace(/tpub\w+/, makeQuorum().keys[0].xpub);
    await importWallet('Vault wsh', Buffer.from(swapped));
    await expect(register()).rejects.toMatchObject({
      code: 'not-a-cosigner',
      message: expect.stringMatching(/swapped/),
    });
  });

  test('S4: a key with no origin is named for repair, and then registers', async () => {
    await importWallet('Vault wsh', Buffer.from(String(descriptorOf('wsh-register')).replace(/\[f5[^\]]+\]/, '')));
    const { code, details } = await register().catch((error) => error);
    expect(code).toBe('ledger-wrong-origin');
    await app.call('wallet.updateCosigner', { wallet, keyIndex: 0, origin: details });
    expect(await register()).toEqual({ fingerprint: LEDGER });
  });

  test('a registration does not count for a changed policy', async () => {
    await importWallet();
    await register();
    const origin = { fingerprint: '0badf00d', path: 'm/48h/1h/0h/2h' };
    await app.call('wallet.updateCosigner', { wallet, keyIndex: 2, origin });
    expect(await registered()).toEqual([]);
    expect(await codeOf(showAddress())).toBe('ledger-not-registered');
  });

  test('an app that gave wrong miniscript addresses is not used for miniscript', async () => {
    await importWallet('Old', descriptorOf('wsh-miniscript-sign-recovery'));
    device.intercept = () => appAnswer('Bitcoin Test', '2.1.1');
    expect(await codeOf(app.call('ledger.register', { wallet }))).toBe('ledger-app-too-old');
  });
});

describe('with a registered wallet', () => {
  beforeEach(async () => {
    await importWallet();
    await register();
  });

  test('S5: a matching address records who confirmed the wallet', async () => {
    device.play('wsh-address');
    expect((await showAddress()).address).toBe(transcript('wsh-address').result.bitcoindRegtestAddress);
    expect((await cosigners()).map(({ confirmedAt }) => confirmedAt !== null)).toEqual([true, false, false]);
  });

  test('S5: another address is an alarm, and withdraws an earlier confirmation', async () => {
    await app.call('wallet.updateCosigner', { wallet, keyIndex: 0, confirmed: true });
    const other = transcript('tr-sortedmulti-a-address').result.output.address;
    device.intercept = (command) => (command.startsWith('e103') ? `${hex(other)}9000` : undefined);
    await expect(showAddress()).rejects.toMatchObject({ code: 'address-mismatch', details: { device: other } });
    expect((await cosigners())[0].confirmedAt).toBeNull();
  });

  test('a rejected address confirms nothing', async () => {
    device.play('wsh-address-rejected');
    expect(await codeOf(showAddress())).toBe('ledger-rejected');
    expect((await cosigners())[0].confirmedAt).toBeNull();
  });

  test('N1: an address that no scan would reach is not shown', async () => {
    expect(await codeOf(app.call('ledger.address', { wallet, index: 50_000 }))).toBe('distant-address');
  });

  test('a refused HMAC is mended by registering again', async () => {
    await app.app.store.write(async (writer) => {
      const held = await writer.get(REGISTRATIONS, wallet, '0');
      await writer.put(REGISTRATIONS, wallet, '0', { ...held, hmac: transcript('wsh-address-wrong-hmac').inputs.hmac });
    });
    device.play('wsh-address-wrong-hmac');
    expect(await codeOf(showAddress())).toBe('ledger-registration-refused');
    await register();
    device.play('wsh-address');
    await showAddress();
  });

  test('a payment is signed, and the signature verified', async () => {
    const id = await importPayment('wsh-sign');
    device.play('wsh-sign');
    expect(await app.call('ledger.sign', { id })).toMatchObject({ signedBy: [LEDGER], complete: false });
  });

  test('C6: a damaged signature from the device is refused', async () => {
    const id = await importPayment('wsh-sign');
    const { signature } = transcript('wsh-sign').result.output[0];
    const [{ command: last }] = transcript('wsh-sign').exchanges.slice(-1);
    const { response } = transcript('wsh-sign').exchanges.at(-2);
    const answers = { e104: response.replace(signature.slice(20, 28), '00000000'), [last.slice(0, 4)]: '9000' };
    device.intercept = (command) => answers[command.slice(0, 4)];
    expect(await codeOf(app.call('ledger.sign', { id }))).toBe('bad-signature');
    expect((await app.call('payment.show', { id })).signedBy).toEqual([]);
  });

  test('a rejected payment stays as it was', async () => {
    const id = await importPayment('wsh-sign-rejected');
    const before = await app.call('payment.show', { id });
    device.play('wsh-sign-rejected');
    expect(await codeOf(app.call('ledger.sign', { id }))).toBe('ledger-rejected');
    expect(await app.call('payment.show', { id })).toEqual(before);
  });

  test('unplugging midway loses nothing', async () => {
    const id = await importPayment('wsh-sign');
    device.play('wsh-sign');
    device.intercept = (_, left) => {
      device.plugged = left !== 100;
    };
    expect(await codeOf(app.call('ledger.sign', { id }))).toBe('ledger-unplugged');
    device.play('wsh-sign');
    expect((await app.call('ledger.sign', { id })).signedBy).toEqual([LEDGER]);
  });

  test('after a cancel, the next call waits for the device, and a late approval is dropped', async () => {
    const id = await importPayment('wsh-sign');
    device.play('wsh-sign');
    // The 226th of this transcript's 279 exchanges is the one that waits for the user.
    const prompt = device.holdAt((_, left) => left === 54);
    const cancel = new AbortController();
    const signing = codeOf(app.call('ledger.sign', { id }, { signal: cancel.signal }));
    await prompt.asking;
    cancel.abort();
    expect(await signing).toBe('cancelled');

    const progress = vi.fn(prompt.answer);
    expect((await app.call('ledger.key', {}, { progress })).fingerprint).toBe(LEDGER);
    expect(progress).toHaveBeenCalledWith(expect.objectContaining({ step: 'finish-on-device' }));
    expect((await app.call('payment.show', { id })).signedBy).toEqual([]);
  });

  test('a message is signed as Bitcoin Core verifies it', async () => {
    const { inputs, result } = transcript('sign-message');
    device.play('sign-message');
    expect(await app.call('ledger.signMessage', { wallet, message: inputs.message })).toEqual({
      fingerprint: LEDGER,
      path: 'm/48h/1h/0h/2h/0/0',
      address: result.p2pkhAddress,
      signature: result.signatureBase64,
    });
  });

  test('a signature of another message is refused', async () => {
    const { response } = transcript('sign-message').exchanges.at(-1);
    device.intercept = (command) => (command.startsWith('e110') ? response : undefined);
    expect(await codeOf(app.call('ledger.signMessage', { wallet, message: 'Other words' }))).toBe('bad-signature');
  });
});
