import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { bech32 } from '@scure/base';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { checkScreen } from '../../support/axe';
import { toSats } from '../../support/bitcoind';
import { tempFolder } from '../../support/folders';
import { openVault } from './vault';

describe('everyday work in the window', () => {
  let vault: Awaited<ReturnType<typeof openVault>>;
  beforeAll(async () => {
    vault = await openVault('browser', { coins: [1_000_000, 2_000_000, 3_000_000, 4_000_000, 5_000_000] });
  });
  afterAll(() => vault?.close());

  const received = async (address) => toSats(await vault.node.miner('getreceivedbyaddress', address));
  const latest = async () => (await vault.app.call('payment.list', { wallet: vault.wallet.id })).payments[0];

  it('A2: pays a pasted batch, once its bad row is mended and its unit is named', async () => {
    const { page, node, button } = vault;
    const addresses = [await node.newAddress(), await node.newAddress('bech32m'), await node.newAddress('legacy')];
    const rows = ['0,001\tAda', '0,00029\t=SUM(A1)', '0,0057\t<b>Cy</b>'].map(
      (rest, at) => `${addresses[at]}\t${rest}`,
    );
    await vault.goTo('Send');
    await button('Pay a list').click();
    const paste = page.getByLabel('Or paste rows from a spreadsheet');
    await paste.fill([rows[0], `x${rows[1]}`, rows[2]].join('\n'));
    await button('Preview').click();
    await page.getByText(/^Line 2: /).waitFor();
    await checkScreen(page, 'batch problems');
    await paste.fill(rows.join('\n'));
    await button('Preview').click();
    await page.getByText(/^Line 2: /).waitFor({ state: 'hidden' });
    await button('They are BTC').click();
    await button('Add 3 recipients').click();
    await page.getByLabel('Fee rate').fill('3');
    await page.getByText('Total with the fee').waitFor();
    await checkScreen(page, 'send a batch');
    await button('Review payment').click();

    await vault.heading('You are paying 3 recipients');
    expect(await page.getByText('<b>Cy</b>').count()).toBeGreaterThan(0);
    await checkScreen(page, 'review of a batch');
    await vault.signWithSoftwareKeys();
    await vault.broadcast();
    await node.mine();
    expect(await Promise.all(addresses.map(received))).toEqual([100_000, 29_000, 570_000]);
    await vault.heading('Confirmed');
  });

  it('speeds up a stuck payment, and keeps both versions', async () => {
    const { page, node, button } = vault;
    const address = await node.newAddress();
    await vault.pay(address, '0.005', '1');
    await vault.signWithSoftwareKeys();
    const slow = await vault.broadcast();

    await button('Speed up').click();
    await expect.poll(() => page.getByLabel('Fee rate').inputValue(), { timeout: 30_000 }).not.toBe('');
    await page.getByLabel('Fee rate').fill('1');
    await page.getByText(/takes nothing under/).waitFor();
    await checkScreen(page, 'speed up');
    await page.getByLabel('Fee rate').fill('10');
    await button('Review the new version').click();
    await vault.heading('2 signatures needed');
    await vault.signWithSoftwareKeys();
    const fast = await vault.broadcast();

    expect(await node.rpc('getrawmempool')).toEqual([fast]);
    const { fees, vsize } = await node.rpc('getmempoolentry', fast);
    expect(toSats(fees.base) / vsize).toBeGreaterThanOrEqual(10);
    await node.mine();
    expect(await received(address)).toBe(500_000);
    await page.getByRole('button', { name: /^First version.*Ruled out$/ }).click();
    await page.getByText('This version would have paid').waitFor();
    await page.getByText(slow).waitFor();
    await vault.goTo('Payments');
    await page.getByText('2 versions').waitFor();
    await checkScreen(page, 'payments');
  });

  it('holds signing until a warning is acknowledged, then takes a signed file', async () => {
    const { page, button } = vault;
    await vault.pay(await vault.node.newAddress(), '0.0001', '50');
    await vault.heading('Read the warnings first');
    expect(await button('Sign with Safe').isDisabled()).toBe(true);
    await checkScreen(page, 'review with a warning');
    await button('I understand, go on').click();

    await button('Sign with Safe').click();
    await page.getByRole('tab', { name: 'By file' }).click();
    const { bytes } = await vault.download(() => button('Save the PSBT file').click());
    const signedFile = join(tempFolder(), 'signed.psbt');
    writeFileSync(signedFile, await vault.safe.sign(bytes.toString('base64')));
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      page.getByRole('button', { name: /^Choose the signed file/ }).click(),
    ]);
    await chooser.setFiles(signedFile);
    await vault.heading('1 more signature needed');
    expect((await latest()).signedBy).toEqual([vault.safe.fingerprint]);

    await button('Expert view').click();
    await page.getByRole('cell', { name: 'Input 1' }).first().waitFor();
    await checkScreen(page, 'expert view');
    await page.keyboard.press('Escape');
    await button('More for this payment').click();
    await page.getByRole('menuitem', { name: 'Delete' }).click();
    await page.getByText('Signatures cannot be taken back').waitFor();
    await button('Delete').click();
    await vault.heading('Payments');
    expect((await latest()).status).toBe('confirmed');
  });

  it('R5: marks the characters in which a recipient differs from an address that it resembles', async () => {
    const { page, app, wallet } = vault;
    const known = wallet.firstAddress;
    const { words } = bech32.decode(known);
    let twin = '';
    for (let tries = 0; twin === known || !twin.endsWith(known.slice(-2)); tries++) {
      const middle = [0, 5, 10, 15].map((shift) => (tries >> shift) & 31);
      twin = bech32.encode('bcrt', [...words.slice(0, 20), ...middle, ...words.slice(24)]);
    }
    await vault.pay(twin, '0.002');
    await page.getByText('Looks like another address').waitFor();
    const marked = await page
      .getByRole('region', { name: 'Checks' })
      .locator('.address')
      .first()
      .locator('mark')
      .allInnerTexts();
    expect(marked).toEqual([...twin].filter((character, at) => character !== known[at]));
    await checkScreen(page, 'review of a lookalike');
    await app.call('payment.delete', { id: (await latest()).id });
  });

  it('says so when the payment on the screen is deleted from elsewhere', async () => {
    await vault.pay(await vault.node.newAddress(), '0.002');
    await vault.app.call('payment.delete', { id: (await latest()).id });
    await vault.node.mine();
    await vault.page.getByText('This payment was deleted').waitFor();
    await checkScreen(vault.page, 'deleted payment');
    await vault.button('See the history').click();
    await vault.heading('History');
  });

  it('tries payjoin, and keeps the original one click from broadcast when the receiver is away', async () => {
    const { page, node, button } = vault;
    const receiver = createServer((_, response) => response.writeHead(503).end('{"errorCode":"unavailable"}'));
    await once(receiver.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => receiver.close());
    const address = await node.newAddress();
    await vault.goTo('Send');
    await page
      .getByLabel('Pay to')
      .fill(`bitcoin:${address}?amount=0.003&pj=http://127.0.0.1:${receiver.address().port}/`);
    await page.getByText(/two rounds of signing/).waitFor();
    expect(await page.getByLabel('Amount', { exact: true }).inputValue()).toBe('0.00300000');
    await page.getByLabel('Fee rate').fill('2');
    await button('Review payment').click();
    await vault.signWithSoftwareKeys();
    await button('Try payjoin').click();
    await page.getByRole('alert').waitFor();
    await checkScreen(page, 'payjoin failed');
    await button('Broadcast without payjoin').click();
    await vault.heading('Sent to the network');
    await node.mine();
    expect(await received(address)).toBe(300_000);
    await vault.heading('Confirmed');
  });

  it('labels, finds and freezes coins, and sweeps exactly the chosen one', async () => {
    const { page, button, app, wallet } = vault;
    const list = async () =>
      (await app.call('coin.list', { wallet: wallet.id, sort: 'amount', descending: true })).coins;
    const [largest, second] = await list();
    const named = ({ sats }) => `the coin of ${sats.toLocaleString('en-US')} sats`;
    await vault.goTo('Coins');
    await button(`More for ${named(second)}`).click();
    await page.getByRole('menuitem', { name: 'Freeze' }).click();
    await page.getByText('Frozen').waitFor();
    await page.getByRole('button', { name: `Add a label to ${named(largest)}` }).click();
    await page.keyboard.type('Savings');
    await page.keyboard.press('Enter');
    await page.getByRole('searchbox').fill('savings');
    await page.getByText('1 coin ·').waitFor();
    expect((await list()).slice(0, 2)).toMatchObject([{ label: 'Savings' }, { frozen: true }]);

    await page.getByLabel(`Choose ${named(largest)}`).check();
    await checkScreen(page, 'coins');
    await button('Sweep to an address').click();
    await page.getByLabel('Pay to').fill(await vault.node.newAddress());
    await page.getByLabel('Fee rate').fill('2');
    await button('Review payment').click();
    await page.getByText('No change').waitFor();
    expect((await latest()).inputs.map(({ outpoint }) => outpoint)).toEqual([largest.outpoint]);
  });

  it('signs a message that is never listed as a payment, and verifies it', async () => {
    const { page, button } = vault;
    const before = await latest();
    await vault.goTo('Cosigners');
    await button('Sign or verify a message').click();
    await vault.heading('Proofs');
    await checkScreen(page, 'proofs');
    await page.getByRole('button', { name: /^Sign a message/ }).click();
    await page.getByLabel('Message', { exact: true }).fill('For the auditor');
    await button('Gather signatures').click();
    await page.getByText('This is not a payment').waitFor();
    await button('Sign with Home').click();
    await page.getByText('Home signed').waitFor();
    await button('Sign with Office').click();
    await vault.heading('The signature');
    await checkScreen(page, 'signed proof');
    const saved = JSON.parse((await vault.download(() => button('Save all three').click())).bytes);
    expect(await latest()).toEqual(before);

    await button('Proofs').click();
    await page.getByRole('button', { name: /^Verify a signed message/ }).click();
    await page.getByLabel('Address').fill(saved.address);
    await page.getByLabel('Signature').fill(saved.signature);
    for (const [message, verdict] of [
      ['For the thief', 'This signature proves nothing'],
      [saved.message, 'The signature is valid'],
    ]) {
      await page.getByLabel('Message', { exact: true }).fill(message);
      await button('Verify').click();
      await page.getByText(verdict).waitFor();
    }
  });
});
