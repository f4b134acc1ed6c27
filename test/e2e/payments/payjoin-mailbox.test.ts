import { afterAll, beforeAll, expect, it } from 'vitest';
import { treasuries } from '../../regtest/spend/treasury';
import { PASSWORD, startApp } from '../../support/app';
import { checkScreen } from '../../support/axe';
import { startDirectory } from '../../support/payjoin-directory';
import { openVault } from './vault';

let vault;
let directory;
let otherApp;
let other;
beforeAll(async () => {
  [vault, directory] = [await openVault('browser'), await startDirectory()];
  otherApp = await startApp({ env: vault.node.env });
  other = await (await treasuries(vault.node))(otherApp, [2_000_000, 3_000_000]);
});
afterAll(async () => {
  await otherApp?.close();
  await vault?.close();
  directory?.close();
});

const sees = (text) => vault.page.getByText(text).first().waitFor();
const field = (label) => vault.page.getByLabel(label, { exact: true }).last();

async function signAgain() {
  await vault.button('I understand, go on').click();
  await vault.signWithSoftwareKeys();
}

it('receives through a directory, across a lock', async () => {
  const { page, button } = vault;
  await vault.goTo('Receive');
  await button('Use payjoin').click();
  await field('Amount').fill('0.003');
  await field('Directory').fill(directory.url);
  await field('Relay').fill(directory.relay);
  await checkScreen(page, 'payjoin by directory');
  await button('Make the request').click();
  const uri = await page.getByText(/^bitcoin:/).innerText();
  await checkScreen(page, 'payjoin mailbox');
  await page.getByRole('button', { name: /^Lock/ }).click();

  const signed = await other.sign(await other.call('spend.create', { recipients: [{ to: uri }], feeRateSatPerVb: 3 }));
  const sending = otherApp.call('payjoin.send', { id: signed.id, relay: directory.relay });
  await field('Password').fill(PASSWORD);
  await page.keyboard.press('Enter');
  await button('Review and sign').click();
  await signAgain();
  await other.send(await sending);
  await vault.node.mine();
  await vault.heading('Confirmed');
});

async function offer(request) {
  await vault.goTo('Send');
  await field('Pay to').fill(request.uri);
  await sees('This recipient offers payjoin');
  await field('Fee rate').fill('3');
  await vault.button('Review payment').click();
  await vault.signWithSoftwareKeys();
  await vault.button('Try payjoin').click();
  await sees('Waiting for the receiver');
}
const open = () => other.call('payjoin.open', { sats: 200_000, directory: directory.url, relay: directory.relay });

it('sends through a directory, and shows the proposal when it comes', async () => {
  await other.sync();
  const request = await open();
  await offer(request);
  await checkScreen(vault.page, 'payjoin waiting');
  await other.sign(
    await otherApp.call('payment.show', { id: (await otherApp.call('payjoin.follow', { id: request.id })).paymentId }),
  );
  await otherApp.call('payjoin.follow', { id: request.id });
  await sees('The receiver added a coin of its own');
  await sees('An earlier version is fully signed and anyone with a copy could send it');
  await checkScreen(vault.page, 'payjoin proposal');
  await signAgain();
  const txid = await vault.broadcast();
  expect((await vault.node.rpc('getrawtransaction', txid, 1)).vin).toHaveLength(2);
  await other.mine();
});

it('offers the original when the receiver turns it down', async () => {
  const request = await open();
  await offer({ uri: request.uri.replace('amount=0.002', 'amount=0.001') });
  await otherApp.call('payjoin.follow', { id: request.id });
  await sees('The receiver turned the original transaction down');
  await checkScreen(vault.page, 'payjoin refused');
  await vault.button('Broadcast without payjoin').click();
  await vault.button('Broadcast now').click();
  await vault.heading('Sent to the network');
});
