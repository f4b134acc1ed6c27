import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';
import { noElectron } from '../../support/window';
import { sitDown } from './person';
import {
  addPastedKey,
  addSoftwareKey,
  broadcast,
  createStore,
  fillPayment,
  seesBalance,
  shownAddress,
  signInCore,
} from './steps';

let node;
beforeAll(async () => {
  node = await startBitcoind();
});
afterAll(() => node.close());

async function setUp(you, bank, office) {
  await you.reaches('Welcome');
  await you.look('welcome');
  await createStore(you);
  await you.look('add a wallet');
  await you.press(/^Create a wallet/);
  await you.type('Wallet name', 'Family savings');
  await you.look('set-up rules');
  await you.press('Continue');
  await addSoftwareKey(you, 'Cosigner 1', 'Laptop');
  await addPastedKey(you, 'Cosigner 2', 'Bank', bank.key);
  await you.look('set-up keys');
  await you.press('Add a key for Cosigner 3');
  await you.press(/^Krux/);
  await you.type('Name', 'Office');
  await you.look('set-up device key');
  await you.open(/^Choose a file/, office.key);
  await you.press('Continue');
  await you.sees('Any 2 of Laptop, Bank and Office');
  await you.look('set-up check');
  await you.press('Create the wallet');

  await you.reaches('Make it safe');
  await you.look('set-up safe');
  const { bytes } = await you.save('Save the descriptor');
  const [descriptor] = bytes.toString().match(/^wsh\(.*/m);
  await you.tick('I have stored a copy away from this computer');
  const [first] = (await coreAddresses(node, descriptor, 1)).receive;
  for (const name of ['Bank', 'Office']) {
    await you.press(`Confirm on the device of ${name}`);
    await you.button('Save the file').waitFor();
    if (name === 'Office') await you.look('set-up enrol');
    await you.press('Next: compare the address');
    await you.page.getByRole('dialog').getByText(first, { exact: true }).waitFor();
    if (name === 'Office') await you.look('set-up compare');
    await you.press('It is the same');
  }
  await you.press('Open the wallet');
  await you.sees('Nothing here yet');
  await you.look('overview empty');
  return { descriptor, first };
}

async function mainJob(shell, options) {
  const you = await sitDown(shell, { env: node.env, ...options });
  onTestFinished(() => you.close());
  const [bank, office] = [await coreCosigner(node), await coreCosigner(node)];
  const { descriptor, first } = await setUp(you, bank, office);
  await bank.join(descriptor);

  expect(await shownAddress(you)).toBe(first);
  await you.type('Label (optional)', 'Salary');
  await you.look('receive');
  await node.fund(first, 50_000_000);
  await node.mine();
  await seesBalance(you, '0.50000000 BTC');
  await you.sees('Salary');

  const payee = await node.newAddress();
  await fillPayment(you, payee, '0.1');
  await you.look('send');
  await you.press('Review payment');
  await you.reaches('2 signatures needed');
  await you.press('Sign with Laptop');
  await you.reaches('1 more signature needed');
  await you.look('review');
  await signInCore(you, bank);
  await you.reaches('Ready to broadcast');
  await broadcast(you);
  await node.mine();
  await you.reaches('Confirmed');
  expect(toSats(await node.miner('getreceivedbyaddress', payee))).toBe(10_000_000);

  if (you.electron) {
    await you.electron.evaluate(
      ({ app }, link) => app.emit('open-url', { preventDefault: () => true }, link),
      `bitcoin:${payee}?amount=0.003`,
    );
    await you.reaches('Send');
    await you.sees('0.00300000 BTC (300,000 sats)');
  }

  const reach = await you.page.evaluate(() =>
    ['require', 'process', 'Buffer', 'module'].filter((name) => name in window),
  );
  expect(reach, 'what the page can reach of Node').toEqual([]);
  expect(you.faults).toEqual([]);
}

describe('the main job: set up, receive, pay, sign twice, broadcast', () => {
  it.skipIf(noElectron)('is done in Electron, where the page has no Node', () =>
    mainJob('electron', { inspect: false }),
  );
  it('is done in Chromium through the browser shell, and each screen passes axe', () => mainJob('browser', {}));
  it('is done by keyboard alone', () => mainJob('browser', { keyboard: true, inspect: false }));
});
