import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { startApp } from '../../support/app';
import { checkScreen } from '../../support/axe';
import { toSats } from '../../support/bitcoind';
import { openVault, softwareCosigner } from './vault';

let vault: Awaited<ReturnType<typeof openVault>>;
beforeAll(async () => {
  vault = await openVault('browser');
});
afterAll(() => vault?.close());

describe('payjoin between the window and another Quorate', () => {
  let shop;
  let wallet;
  beforeAll(async () => {
    shop = await startApp({ env: vault.node.env });
    const cosigners = [await softwareCosigner(shop, 'Till'), await softwareCosigner(shop, 'Owner')];
    wallet = await shop.call('wallet.create', {
      name: 'Shop',
      policy: { template: 'multisig', threshold: 1 },
      cosigners,
    });
    await vault.node.fund((await shop.call('wallet.receive', { wallet: wallet.id })).address, 5_000_000);
    await vault.node.mine();
    await shop.call('chain.sync', { wallet: wallet.id });
  });
  afterAll(() => shop?.close());

  const signInShop = (id) => shop.call('payment.sign', { id, key: wallet.cosigners[0].softwareKey });

  /** Mines a block, and expects it to hold the payment, with one coin from each side. */
  async function expectMinedTogether(id) {
    const [block] = await vault.node.mine();
    const { txid, inputs } = await shop.call('payment.show', { id });
    expect((await vault.node.rpc('getblock', block)).tx).toContain(txid);
    expect(inputs.map(({ ours }) => ours).sort()).toEqual([false, true]);
    await vault.heading('Confirmed');
    await shop.call('chain.sync', { wallet: wallet.id });
  }

  it('receives one, signed while the sender waits', async () => {
    const { page, button } = vault;
    await vault.goTo('Receive');
    await button('Use payjoin').click();
    await page.getByRole('radio', { name: /^At a server of my own/ }).check();
    await page.getByRole('dialog').getByLabel('Amount', { exact: true }).fill('0.004');
    await button('Start listening').click();
    const to = await page.getByText(/^bitcoin:.*pj=/).innerText();
    const recipients = [{ to, sats: 400_000 }];
    const original = await shop.call('spend.create', { wallet: wallet.id, recipients, feeRateSatPerVb: 2 });
    await signInShop(original.id);

    async function signInWindow() {
      await button('Review and sign').click();
      await button('I understand, go on').click();
      await vault.signWithSoftwareKeys();
    }
    const [{ id }] = await Promise.all([shop.call('payjoin.send', { id: original.id }), signInWindow()]);
    await button('Broadcast their ordinary payment').waitFor();
    await checkScreen(page, 'incoming payjoin');
    await signInShop(id);
    await shop.call('payment.broadcast', { id });
    await expectMinedTogether(id);
  });

  /** Pays the shop by payjoin, up to the broadcast. Gives the shop's id for the payment, and the txid. */
  async function sendPayjoin() {
    const { page, button } = vault;
    const { uri } = await shop.call('payjoin.listen', { wallet: wallet.id, sats: 300_000 });
    await vault.goTo('Send');
    await page.getByLabel('Pay to').fill(uri);
    await page.getByText(/two rounds of signing/).waitFor();
    await page.getByLabel('Fee rate').fill('2');
    await button('Review payment').click();
    await vault.signWithSoftwareKeys();
    await button('Try payjoin').click();
    const id = await vi.waitUntil(async () => (await shop.call('payjoin.status', {})).paymentId, { timeout: 60_000 });
    await signInShop(id);

    await page.getByText(/This is the receiver’s version/).waitFor();
    await button('I understand, go on').click();
    const headline = page.getByRole('heading', { name: 'You are paying' }).locator('..');
    expect(await headline.innerText()).toMatch(/\s300,000 sats/);
    await vault.signWithSoftwareKeys();
    return { id, txid: await vault.broadcast() };
  }

  it('sends one in two rounds of signing, and shows only what it really pays', async () => {
    await expectMinedTogether((await sendPayjoin()).id);
  });

  it('speeds one up by a child, since its own fee cannot be raised', async () => {
    const { page, button, node } = vault;
    const { txid } = await sendPayjoin();
    await button('Speed up').click();
    await page.getByLabel('Fee rate').fill('6');
    await checkScreen(page, 'speed up a payjoin');
    await button('Review it').click();
    await page.getByText('Child pays for parent').waitFor();
    await vault.signWithSoftwareKeys();
    const { depends, fees, ancestorsize } = await node.rpc('getmempoolentry', await vault.broadcast());
    expect(depends).toEqual([txid]);
    expect(toSats(fees.ancestor) / ancestorsize).toBeGreaterThanOrEqual(6);
    await node.mine();
    await vault.heading('Confirmed');
  });
});

describe('the key health check', () => {
  it('asks every key, refuses the file of a payment, and notes who signed', async () => {
    const { page, button, app, wallet } = vault;
    async function bringBack(psbt) {
      await button('Add signatures').click();
      await page.getByLabel('Or paste it').fill(psbt);
      await button('Read it').click();
    }
    const recipients = [{ to: await vault.node.newAddress(), sats: 100_000 }];
    const payment = await app.call('spend.create', { wallet: wallet.id, recipients, feeRateSatPerVb: 2 });
    await vault.goTo('Cosigners');
    await button('Check the keys').click();
    await button('Sign with Home').click();
    await page.getByText('Home signed').waitFor();
    await button('Sign with Office').click();
    await button('Sign with Office').waitFor({ state: 'detached' });

    await bringBack(await vault.safe.sign(payment.psbt));
    await page.getByText(/nothing was taken from it/).waitFor();
    await checkScreen(page, 'health check with a wrong file');
    await page.keyboard.press('Escape');
    const challenge = (await vault.download(() => button('Save as a file').click())).bytes.toString('base64');
    await bringBack(await vault.safe.sign(challenge));
    await page.getByText('Safe signed').waitFor();
    const { cosigners } = await app.call('wallet.get', { wallet: wallet.id });
    expect(cosigners.filter(({ checkedAt }) => checkedAt === null).map(({ name }) => name)).toEqual(['Bank']);

    await bringBack(await vault.bank.sign(challenge));
    await vault.heading('Every key works');
    await page.getByRole('main').getByRole('button', { name: 'Cosigners' }).click();
    await vault.heading('Is this wallet safe?');
    expect(await page.getByText('Has not signed yet').count()).toBe(0);
  });
});
