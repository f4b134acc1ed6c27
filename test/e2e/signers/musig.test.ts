import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { newKey } from '../../regtest/musig/rig';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { PASSWORD, sitDown } from '../window/person';
import {
  addPastedKey,
  addSoftwareKey,
  broadcast,
  createStore,
  fillPayment,
  seesBalance,
  shownAddress,
} from '../window/steps';

let node;
let you;
/** A cosigner elsewhere, who is reached by file. */
let bank;

beforeAll(async () => {
  node = await startBitcoind();
  bank = await startApp({ env: node.env });
  you = await sitDown('browser', { env: node.env });
  await createStore(you);
});
afterEach(() => expect(you.faults).toEqual([]));
afterAll(async () => {
  await you?.close();
  await bank?.close();
  await node.close();
});

async function startPayment(amount) {
  await fillPayment(you, await node.newAddress(), amount);
  await you.press(/^Review/);
  await you.sees('Round 1 of 2: get ready');
}

async function askBank(nonceOnly) {
  const { bytes: content } = await you.save('Save as a file');
  const { id } = await bank.call('payment.import', { wallet: 'Daily', content });
  const { psbt } = await bank.call('payment.sign', { id, key: 'bank', nonceOnly });
  await you.press('Add signatures');
  await you.open(/^Choose/, psbt);
}

async function witnessItems() {
  const [txid] = await node.rpc('getrawmempool');
  const { vin } = await node.rpc('getrawtransaction', txid, true);
  await node.mine();
  return vin[0].txinwitness.length;
}

it('set-up offers the template, and says which devices cannot hold a key of it', async () => {
  await you.press(/^Create a wallet/);
  await you.type('Wallet name', 'Daily');
  await you.pick(/^Cheaper and more private/);
  await you.sees(/cannot have a key on: .*Krux/);
  await you.look('musig set-up');
  await you.press('Continue');
  await addSoftwareKey(you, 'Cosigner 1', 'Home');
  await addPastedKey(you, 'Cosigner 2', 'Bank', await newKey(bank, 'bank'));
  await addSoftwareKey(you, 'Cosigner 3', 'Office');
  await you.press('Continue');
  await you.sees('Home and Bank together, in two rounds');
  await you.look('musig check');
  await you.press('Create the wallet');
  await you.reaches('Make it safe');

  const mine = await startApp({ home: you.home });
  const { descriptor } = await mine.call('wallet.get', { wallet: 'Daily' });
  await mine.close();
  await bank.call('wallet.import', { name: 'Daily', content: Buffer.from(descriptor) });
  await node.fund(await shownAddress(you), 10_000_000);
  await node.mine();
  await bank.call('chain.sync', { wallet: 'Daily' });
  await seesBalance(you, /0\.1/);
});

it('shows the rounds and whose turn it is, never a nonce as a signature, and starts again after a quit', async () => {
  await startPayment('0.01');
  await you.press('Get ready with Home');
  await you.sees('It is the turn of Bank.');
  await you.sees('Ready, not signed');
  await you.sees(/Bitcoin Core also signs the other way of spending/);
  await you.look('musig round 1');
  await you.press('Get ready with Bank');
  await you.sees('This is round 1 of 2');
  await you.look('musig round 1 by code');
  await you.press('Close');
  await askBank(true);
  await you.sees('Round 2 of 2: sign');
  expect(await you.page.getByText('Signed', { exact: true }).count()).toBe(0);
  await you.look('musig round 2');

  await you.close();
  you = await sitDown('browser', { env: node.env, home: you.home });
  await you.type('Password', PASSWORD);
  await you.press('Unlock');
  await you.go(/^Payments/);
  await you.press(/0\.01/);
  await you.press('Sign with Home');
  await you.isAlerted('Start the signing again');
  await you.look('musig nonce lost');
  await you.press('Start the signing again');
  await you.sees('This is attempt 2.');
  expect(await you.page.getByText('no longer has its nonce').count()).toBe(0);
  await you.press('Get ready with Home');
  await you.sees('It is the turn of Bank.');
  await askBank(false);
  await you.sees('It is the turn of Home.');
  await you.press('Sign with Home');
  await broadcast(you);
  expect(await witnessItems()).toBe(1);
});

it('pays by the leaf when a usual signer is away', async () => {
  await startPayment('0.02');
  await you.press('Sign another way');
  await you.type('Fee rate', '3');
  await you.look('musig another way');
  await you.press('Review the new version');
  await you.press('Sign with Office');
  await you.press('Sign with Home');
  await broadcast(you);
  expect(await witnessItems()).toBe(5);
});

it('says that a share from an attempt that was given up is still an approval', async () => {
  await startPayment('0.03');
  await you.press('Get ready with Home');
  await you.sees('It is the turn of Bank.');
  await bank.call('chain.sync', { wallet: 'Daily' });
  await askBank(false);
  await you.sees('It is the turn of Home.');
  await you.press('Start the signing again');
  await you.sees('This is attempt 2.');
  await you.press('Get ready with Home');
  await you.sees('Ready for round 2. A cosigner has already approved this payment.');
  await you.press('More for this payment');
  await you.page.getByRole('menuitem', { name: 'Delete' }).click();
  await you.sees(/Signatures cannot be taken back/);
});
