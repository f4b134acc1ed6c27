import { EventEmitter, once } from 'node:events';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { startRelay } from '../../regtest/node/servers';
import { startBitcoind } from '../../support/bitcoind';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';
import { PASSWORD, sitDown } from './person';
import { createStore, seesBalance, shownAddress } from './steps';

/** More than one page of history. */
const PAYMENTS = 110;
/** That many calls left waiting on a scan would freeze the page. */
const BROWSER_CONNECTIONS = 6;
const HOSTILE_LABEL = '<img src=x> \u202Eyenom';

let node;
let relay;
let you;
let cosigners;
let descriptor;

beforeAll(async () => {
  node = await startBitcoind();
  cosigners = [await coreCosigner(node), await coreCosigner(node)];
  descriptor = `wsh(sortedmulti(2,${cosigners[0].key}/<0;1>/*,${cosigners[1].xpub}/<0;1>/*))`;
  const { receive } = await coreAddresses(node, descriptor, PAYMENTS);
  for (const [index, address] of receive.entries()) {
    await node.fund(address, 100_000 + index);
    if (index === 0 || index % 20 === 19) await node.mine();
  }
  await node.mine();
  relay = await startRelay(node.port);
  you = await sitDown('browser', { env: { ...node.env, BITCOIN_RPC_PORT: String(relay.port) } });
  await createStore(you);
});

afterEach(() => expect(you.faults).toEqual([]));

afterAll(async () => {
  await you?.close();
  relay?.close();
  await node.close();
});

const dialog = () => you.page.getByRole('dialog');

describe('a wallet in use', () => {
  it('N3: comes in through a dropped file, and shows no balance until its scan, paused midway, is done', async () => {
    // A regtest scan is over at once, so the node's answer is held back until the scan is aborted.
    const aborted = new EventEmitter();
    relay.fault = async ({ asks }) => {
      if (asks('abortrescan')) aborted.emit('abort');
      if (asks('importdescriptors')) await once(aborted, 'abort');
    };
    await you.drop(descriptor);
    await you.type('Wallet name', 'Shop');
    await you.press('Import the wallet');
    await you.sees('0%');
    for (let visit = 0; visit < BROWSER_CONNECTIONS; visit++) {
      await you.go('Overview');
      await you.sees('Not final');
    }
    expect(await you.page.getByRole('region', { name: 'Balance' }).textContent()).not.toContain('BTC');
    await you.look('overview scanning');
    await you.press('Cancel');
    await you.button('Search now').waitFor();
    relay.reset();
    await you.press('Search now');
    await seesBalance(you, '0.11005995 BTC');
    await you.look('overview');
  });

  it('draws only the part of its history that is in view', async () => {
    const rows = you.page.getByRole('list', { name: 'History' }).getByRole('listitem');
    await you.page.locator('main').evaluate((main) => main.scrollTo(0, main.scrollHeight));
    await rows.getByText('+0.00100000 BTC').waitFor();
    expect(await rows.count()).toBeLessThan(PAYMENTS / 3);
  });

  it('R7: keeps a hostile label as text, and finds the transaction by it', async () => {
    await you.press(/^Add a label/);
    await you.type('Label of this transaction', HOSTILE_LABEL);
    await you.page.keyboard.press('Enter');
    await you.type('Search the history', 'yenom');
    const history = you.page.getByRole('list', { name: 'History' });
    await expect.poll(() => history.getByRole('listitem').count(), { timeout: 30_000 }).toBe(1);
    expect(await history.textContent()).toContain('<img src=x> \uFFFDyenom');
    await you.press('Details');
    await you.reaches('Coins made');
    await you.look('transaction');
    await you.press('Overview');
    await you.type('Search the history', '');
  });

  it('offers to speed up an incoming payment', async () => {
    await node.fund(await shownAddress(you), 5_000_000);
    await you.sees('the sender can take it back until it is in a block');
    await you.look('receive paid');
    await you.go('Overview');
    await you.page
      .getByRole('listitem')
      .filter({ hasText: 'Pending' })
      .getByRole('button', { name: 'Details' })
      .click();
    await you.press('Speed it up');
    // After so many payments the node may have estimates, which take the field's place once they come.
    await you.sees(/How soon it should confirm|has no estimate/);
    if (await you.page.getByRole('radio').count()) await you.pick(/^Custom/);
    await you.type('Fee rate', '6');
    await you.press('Review it');
    await you.reaches('2 signatures needed');
    await you.sees('Child pays for parent');
  });

  it('writes a payment request, which Import only ever opens as a draft', async () => {
    await shownAddress(you);
    await you.type('Amount (optional)', '0,001');
    await you.sees('0.00100000 BTC (100,000 sats)');
    await you.button('Copy the request').waitFor();
    await you.press('Use payjoin');
    await you.type('Amount', '0.002');
    await you.pick(/^At a server of my own/);
    await you.look('payjoin');
    await you.press('Start listening');
    const uri = await you.page.getByText(/^bitcoin:.*pj=/).textContent();
    await you.look('payjoin listening');
    await you.press('Stop listening');

    await you.go('Import');
    await you.type('Or paste it here', 'What is this?');
    await dialog().getByRole('button', { name: 'Import' }).click();
    await dialog().getByRole('alert').waitFor();
    await you.look('import');
    await you.type('Or paste it here', uri);
    await dialog().getByRole('button', { name: 'Import' }).click();
    await you.reaches('Send');
    await you.sees('0.00200000 BTC');
  });

  it('S4, S5: repairs a missing fingerprint, and raises the alarm when a device shows another address', async () => {
    await you.go('Cosigners');
    await you.sees('fingerprint unknown');
    await you.look('cosigners');
    await you.press('Add the fingerprint of Cosigner 2');
    await you.type('Name', 'Partner');
    await you.type('Fingerprint', cosigners[1].fingerprint);
    await you.type('Path', cosigners[1].path);
    await you.look('cosigner');
    await you.press('Save');
    await you.sees(`fingerprint ${cosigners[1].fingerprint}`);
    await you.press('Confirm on the device of Partner');
    await you.field('Device').selectOption('coldcard');
    await you.sees('put the file on the Coldcard’s microSD card');
    await you.look('cosigner enrol');
    await you.press('Next: compare the address');
    await you.press('It is different');
    await you.isAlerted('Do not send money to this wallet');
    await you.look('cosigner mismatch');
    await you.press('Close');
  });

  it('exports itself and its books', async () => {
    await you.go('Settings');
    await you.field('Format').selectOption('coldcard');
    await you.look('wallet settings');
    expect((await you.save('Save')).bytes.toString()).toContain('Policy: 2 of 2');
    expect((await you.save('Export labels')).bytes.toString()).toContain('yenom');
    expect((await you.save('Save history as CSV')).bytes.toString().trim().split('\n')).toHaveLength(PAYMENTS + 2);
    await you.press('Rescan');
    await you.look('rescan');
    await you.press('Search');
    await you.sees('The search is finished');
  });

  it('follows the settings for unit and password', async () => {
    await you.go('App settings');
    await you.pick('sats');
    await you.look('app settings');
    await you.press('Change the password');
    await you.type('Current password', PASSWORD);
    await you.type('New password', 'Password123!');
    await you.sees('could guess this password');
    await you.look('weak password');
    await you.type('New password', 'another long password');
    await you.page.getByText('could guess this password').waitFor({ state: 'detached' });
    await you.type('Type it again', 'another long password');
    await you.look('change password');
    await you.press('Change it');
    await you.sees('The password is changed');
    await you.press('Lock');
    await you.type('Password', 'another long password');
    await you.press('Unlock');
    await seesBalance(you, '16,005,995 sats');
  });

  it('N4: keeps its balance, marked as out of date, when the node stops', async () => {
    await you.go(/^Node connected/);
    await you.look('node');
    await node.stop();
    await you.go('Overview');
    await you.sees('Out of date');
    await seesBalance(you, '16,005,995 sats');
    await you.look('overview offline');
    await you.press('Check the node');
    await you.reaches('Node not connected');
    await you.look('node offline');
  });

  it('is deleted only after a warning of what it holds', async () => {
    await you.go('Settings');
    await you.press('Delete');
    await dialog().getByText('16,005,995 sats').waitFor();
    expect(await you.button('Delete the wallet').isDisabled()).toBe(true);
    await you.look('delete wallet');
    await you.tick(/^I have a copy/);
    await you.press('Delete the wallet');
    await you.reaches('Add your first wallet');
  });
});
