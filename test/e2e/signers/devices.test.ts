import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../../support/app';
import { runCli } from '../../support/cli';
import { appAnswer, descriptorOf, startReplay, transcript } from '../../support/ledger-replay';
import { makeQuorum } from '../../support/quorum';
import { scripted } from '../../support/scripted-signer';
import { noElectron } from '../../support/window';
import { PASSWORD, sitDown } from '../window/person';
import { createStore } from '../window/steps';

test('the window leads a Ledger from unplugged to signed, and raises the alarm at a wrong address', async () => {
  const device = await startReplay();
  const app = await startApp();
  const { id: wallet } = await app.call('wallet.import', { name: 'Vault wsh', content: descriptorOf('wsh-register') });
  await app.call('wallet.updateCosigner', { wallet, keyIndex: 0, name: 'Desk', device: 'ledger' });
  const payment = await app.call('payment.import', {
    wallet,
    content: Buffer.from(transcript('wsh-sign').inputs.psbt),
  });
  await app.call('payment.acknowledge', { id: payment.id, codes: payment.findings.map(({ code }) => code) });
  const you = await sitDown('browser', { env: device.env, home: app.home });
  onTestFinished(() => Promise.all([you.close(), app.close(), device.close()]));
  await you.type('Password', PASSWORD);
  await you.page.keyboard.press('Enter');

  device.play('wsh-register', 'wsh-address', 'wsh-sign', 'sign-message');
  device.plugged = false;
  await you.go('Receive');
  await you.press('Verify on a device');
  await you.press('Show on Ledger');
  await you.sees('No Ledger is connected');
  Object.assign(device, { plugged: true, intercept: () => '5515' });
  await you.sees('Enter its PIN');
  device.intercept = () => appAnswer('BOLOS', '1.5.1');
  await you.sees('Open the Bitcoin Test app');
  await you.look('ledger waiting');
  const registering = device.holdAt((command, left) => command.startsWith('f8') && left === 1);
  await you.press('Register the wallet');
  for (const key of transcript('wsh-register').inputs.policy.keys) await you.sees(key);
  await you.look('ledger register');

  await registering.asking;
  const wrong = Buffer.from(transcript('tr-sortedmulti-a-address').result.output.address).toString('hex');
  device.intercept = (command) => (command.startsWith('e103') ? `${wrong}9000` : undefined);
  registering.answer();
  await you.sees('The addresses differ');
  await you.look('ledger mismatch');
  await you.press('Close');
  device.intercept = (command) => (command.startsWith('e103') ? '6985' : undefined);
  await you.press('Show on Ledger');
  await you.sees('Was it different from this one?');
  await you.look('ledger address rejected');
  await you.press('Yes, it was different');
  await you.button('Yes, it was different').waitFor({ state: 'detached' });
  expect((await app.call('dispute.list', { wallet })).disputes).toMatchObject([{ keyIndex: 0, cleared: null }]);
  const showing = device.holdAt((command) => command.startsWith('e103'));
  await you.press('Show on Ledger');
  await you.sees(transcript('wsh-address').result.output.address);
  await you.look('ledger address');
  await showing.asking.then(showing.answer);
  await you.press('Done');
  await you.press('Close');

  await you.go('Cosigners');
  await you.sees('Address confirmed');
  await you.press(/^Sign a message with/);
  await you.type('Message', transcript('sign-message').inputs.message);
  await you.press('Sign');
  await you.sees(transcript('sign-message').result.signatureBase64);
  await you.look('ledger message');
  await you.press('Done');

  await you.go(/^Payments/);
  await you.press(/Made elsewhere/);
  await you.press('Sign with Desk');
  const signing = device.holdAt((command) => command.startsWith('e104'));
  await you.press('Sign with Ledger');
  await you.sees('Trust the device over this screen');
  await you.look('ledger sign');
  await signing.asking.then(signing.answer);
  await you.reaches('1 more signature needed');
  expect([...device.faults, ...you.faults]).toEqual([]);
});

test.skipIf(noElectron)(
  'Electron loads the real USB transport, and asks natively before running a command',
  async () => {
    const you = await sitDown('electron', { env: { BITCOIN_NETWORK: 'regtest' } });
    onTestFinished(() => you.close());
    await createStore(you);
    await you.press(/^Create a wallet/);
    await you.type('Wallet name', 'Savings');
    await you.press('Continue');
    await you.press('Add a key for Cosigner 1');
    await you.press(/^Ledger/);
    await you.sees('No Ledger connected');
    expect(await you.page.getByRole('alert').count()).toBe(0);
    const addons = await you.electron.evaluate(() => process.report.getReport().sharedObjects.join());
    expect(addons).toMatch(/node-hid.*\.node/);
    await you.look('ledger key');

    const [key] = makeQuorum().keys;
    const enumerate = [
      { fingerprint: key.fingerprint, type: 'bitbox02', model: 'bitbox02_btconly', path: '1-1:1.0' },
      { type: 'trezor', model: 'trezor_1', path: 'webusb:001:2', error: 'Trezor is locked.', code: -12 },
    ];
    const { command, calls } = scripted({ enumerate, getxpub: { xpub: key.xpub } });
    await you.electron.evaluate(({ dialog }) => {
      // This stands in for the person at the native dialog: first Cancel, then Allow.
      const answers = [0, 1];
      dialog.showMessageBox = async () => ({ response: answers.shift() });
    });
    await you.press(/^(Back|Choose another)/);
    await you.press(/USB/);
    await you.type('Signer command', command);
    await you.press('Use this command');
    await you.sees('was not allowed');
    await you.look('usb command');
    expect(calls()).toEqual([]);
    await you.press('Use this command');
    await you.sees('Trezor is locked');
    await you.look('usb devices');
    await you.press('Read the key');
    await you.button('Remove the key of Cosigner 1').waitFor();
    await you.sees(key.fingerprint);
  },
);

test('with no Ledger, the command line says so and exits by itself', async () => {
  const { status, json } = await runCli(['ledger', 'key', '--json']);
  expect([status, json.error.code]).toEqual([1, 'ledger-not-found']);
});
