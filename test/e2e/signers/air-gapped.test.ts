import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { startBitcoind } from '../../support/bitcoind';
import { testKey } from '../../support/keys';
import { PASSWORD, sitDown } from '../window/person';
import { createStore } from '../window/steps';

let node;
let you;

beforeAll(async () => {
  node = await startBitcoind({ blocks: 1 });
  you = await sitDown('browser', { env: node.env });
  await createStore(you);
});
afterEach(() => expect(you.faults).toEqual([]));
afterAll(async () => {
  await you?.close();
  await node.close();
});

async function addKey(seat, device, name, key) {
  await you.press(`Add a key for Cosigner ${seat}`);
  await you.press(device);
  await you.type('Name', name);
  await you.type('Or paste the key', key.text);
  await you.press('Add the key');
  await you.button(`Remove the key of Cosigner ${seat}`).waitFor();
}

/** The steps in the top dialog name buttons in quotes, and each must be there. */
async function expectStepsToPointAtButtons() {
  const dialog = you.page.getByRole('dialog').last();
  await dialog.getByRole('listitem').first().waitFor();
  const steps = (await dialog.getByRole('listitem').allTextContents()).join(' ');
  const named = [...steps.matchAll(/press “([^”]+)”/gi)].map(([, name]) => name);
  expect(named).not.toEqual([]);
  for (const name of named) await dialog.getByRole('button', { name }).first().waitFor();
}

it('set-up resumes after a quit', async () => {
  await you.press(/^Create a wallet/);
  await you.type('Wallet name', 'Family');
  await you.press('Continue');
  await addKey(1, /^SeedSigner/, 'Home', testKey(0));
  await addKey(2, /^Coldcard Q QR/, 'Bank', testKey(1));
  await you.go('Add a wallet');
  await you.sees('Family has 2 of its 3 keys');
  await you.close();

  you = await sitDown('browser', { env: node.env, home: you.home });
  await you.type('Password', PASSWORD);
  await you.press('Unlock');
  await you.sees('Family has 2 of its 3 keys');
  await you.look('set-up to resume');
  await you.go('Resume set-up');
  await you.sees(testKey(1).fingerprint);
  await addKey(3, /^Jade/, 'Office', testKey(2));
});

it('adding heirs afterwards names the devices that could not sign, and goes no further', async () => {
  await you.press('Back');
  await you.pick(/^With heirs/);
  await you.sees(/cannot have a key on: .*SeedSigner/);
  await you.look('set-up rules out devices');
  await you.press('Continue');
  await you.isAlerted('Home could not sign for this wallet');
  await you.look('set-up unfit devices');
  await you.press('Back');
  await you.pick(/^Standard/);
  await you.press('Continue');
  await you.press('Continue');
  await you.press('Create the wallet');
  await you.reaches('Make it safe');
  expect(await you.button('Resume set-up').count()).toBe(0);
});

it('a different address raises an alarm on every screen, until it is explained', async () => {
  await you.press(/^Confirm on the device of Home/);
  await you.page.getByRole('dialog').getByText(testKey(2).fingerprint).waitFor();
  await you.look('enrol with fingerprints');
  await you.press('Next: compare the address');
  await expectStepsToPointAtButtons();
  await you.press('Close');

  await you.go('Receive');
  await you.press('Verify on a device');
  await expectStepsToPointAtButtons();
  await you.look('verify on a device');
  await you.press('It is different');
  const alarm = you.page.getByRole('complementary', { name: 'Disputed address' });
  for (const screen of ['Overview', 'Send', 'Cosigners', 'Receive']) {
    await you.go(screen);
    await alarm.getByText('Do not send money to this wallet').waitFor();
  }
  await you.look('disputed address');
  await you.press('Look into it');
  await you.press('Clear the warning');
  await you.isAlerted('Say why');
  await you.type('The cause that you found', 'It had another wallet open');
  await you.look('explaining a dispute');
  await you.press('Clear the warning');
  await alarm.waitFor({ state: 'detached' });
});

it('says what a health check will show, and who cannot make a proof', async () => {
  await you.go('Cosigners');
  await you.press('Check the keys');
  await you.press('Sign with Home');
  await you.sees('10,000 sats going back');
  await expectStepsToPointAtButtons();
  await you.look('health check by camera');
  await you.press('Close');

  await you.go('Cosigners');
  await you.press('Sign or verify a message');
  await you.press(/^Sign a message/);
  await you.sees('Too few cosigners are left');
  await you.look('proof beyond the devices');
  await you.press('Gather signatures');
  await you.press('Sign with Office');
  await you.page.getByRole('dialog').getByText('Jade cannot sign this kind of proof').waitFor();
  await you.look('proof refused by device');
});
