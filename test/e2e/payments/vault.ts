import { keyExpression } from '../../../shared/policy';
import { PASSWORD, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { coreCosigner } from '../../support/core-cosigner';
import { openWindow } from '../../support/window';

export async function softwareCosigner(app, name) {
  return { name, device: 'software', key: keyExpression(await app.call('key.create', { name })) };
}

/**
 * A funded 2-of-4 in an unlocked window. Home and Office are software keys; Safe and Bank are Core wallets that
 * stand in for air-gapped devices.
 */
export async function openVault(shell, { coins = [1_000_000, 2_000_000, 3_000_000], args = [] } = {}) {
  const node = await startBitcoind();
  const [safe, bank] = [await coreCosigner(node), await coreCosigner(node)];
  const app = await startApp({ env: node.env });
  const wallet = await app.call('wallet.create', {
    name: 'Family vault',
    policy: { template: 'multisig', threshold: 2 },
    cosigners: [
      await softwareCosigner(app, 'Home'),
      await softwareCosigner(app, 'Office'),
      { name: 'Safe', device: 'coldcard-q', key: safe.key },
      { name: 'Bank', device: 'seedsigner', key: bank.key },
    ],
  });
  await Promise.all([safe.join(wallet.descriptor), bank.join(wallet.descriptor)]);
  const payments = [];
  for (const sats of coins) payments.push([(await app.call('wallet.receive', { wallet: wallet.id })).address, sats]);
  await node.fundMany(payments);
  await node.mine();
  await app.call('chain.sync', { wallet: wallet.id });

  const window = await openWindow(shell, { env: node.env, home: app.home, args });
  const { page } = window;
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await page.keyboard.press('Enter');

  const button = (name) => page.getByRole('button', { name, exact: true });
  const heading = (name) => page.getByRole('heading', { name, exact: true }).waitFor();
  const goTo = async (tab) => {
    await page
      .getByRole('navigation')
      .getByRole('button', { name: new RegExp(`^${tab}`) })
      .click();
    await heading(tab);
  };
  return {
    ...window,
    node,
    /** A second Quorate on the same store, to set things up and to look behind the screen. */
    app,
    wallet,
    safe,
    bank,
    button,
    heading,
    goTo,
    async pay(address, btc, feeRate = '2') {
      await goTo('Send');
      await page.getByLabel('Pay to').fill(address);
      await page.getByLabel('Amount', { exact: true }).fill(btc);
      await page.getByLabel('Fee rate').fill(feeRate);
      await button('Review payment').click();
      await heading('Where the money goes');
    },
    async signWithSoftwareKeys() {
      await button('Sign with Home').click();
      await heading('1 more signature needed');
      await button('Sign with Office').click();
    },
    /** Gives the txid. */
    async broadcast() {
      await button('Broadcast').click();
      await button('Broadcast now').click();
      await heading('Sent to the network');
      return page.getByText(/^[0-9a-f]{64}$/).innerText();
    },
    async close() {
      await window.close();
      await app.close();
      await node.close();
    },
  };
}
