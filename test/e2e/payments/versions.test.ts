import { afterAll, beforeAll, expect, it } from 'vitest';
import { checkScreen } from '../../support/axe';
import { toSats } from '../../support/bitcoind';
import { openVault } from './vault';

let vault;
beforeAll(async () => {
  vault = await openVault('browser', { coins: [1_000_000, 2_000_000, 3_000_000, 4_000_000] });
});
afterAll(() => vault?.close());

const sees = (text) => vault.page.getByText(text).filter({ visible: true }).first().waitFor();
const field = (label) => vault.page.getByLabel(label, { exact: true }).last();
async function menu(name) {
  await vault.button('More for this payment').click();
  await vault.page.getByRole('menuitem', { name, exact: true }).click();
}
const row = (name) => vault.page.getByRole('button', { name: new RegExp(`^${name}`) });

it('keeps the Send form, edits the draft, and warns of its duplicate', async () => {
  const { page, node, button } = vault;
  const to = await node.newAddress();
  await vault.goTo('Send');
  await field('Pay to').fill(to);
  await field('Amount').fill('0.004');
  await field('Fee rate').fill('3');
  await vault.goTo('Coins');
  await vault.goTo('Send');
  expect([await field('Pay to').inputValue(), await field('Fee rate').inputValue()]).toEqual([to, '3']);
  await button('Review payment').click();
  await vault.heading('2 signatures needed');

  await menu('Edit');
  await vault.heading('Edit the payment');
  await field('Amount').fill('0.005');
  await checkScreen(page, 'edit a draft');
  await button('Review payment').click();
  await vault.signWithSoftwareKeys();
  const { payments } = await vault.app.call('payment.list', { wallet: vault.wallet.id });
  expect(payments.map(({ outputs }) => outputs.find(({ role }) => role === 'payment').sats)).toEqual([500_000]);

  await vault.heading('Ready to broadcast');
  await menu('Delete');
  await sees('Deleting does not stop it');
  await checkScreen(page, 'delete a signed payment');
  await button('Delete').click();
  await vault.heading('Deleted, but still valid');
  await checkScreen(page, 'still valid');
  await button('Cancel on the network').click();
  await field('Fee rate').fill('8');
  await button('Review the cancellation').click();
  await vault.signWithSoftwareKeys();
  await vault.broadcast();
  await vault.pay(to, '0.005');
  await sees('This may pay twice');
  await menu('Duplicate');
  await field('Fee rate').fill('2');
  await button('Review payment').click();
  await sees('In another payment too');
  await checkScreen(page, 'duplicate');
  for (const { id, origin } of (await vault.app.call('payment.list', { wallet: vault.wallet.id })).payments) {
    if (origin === 'built') await vault.app.call('payment.delete', { id });
  }
  await node.mine();
  await vault.goTo('Payments');
  await sees('Cancelled');
  await vault.goTo('Send');
  expect(await field('Pay to').inputValue()).toBe('');
});

it('speeds up with no talk of a conflict, sends again what was dropped, and ends as one row', async () => {
  const { page, node, button } = vault;
  const to = await node.newAddress();
  await vault.pay(to, '0.003');
  await vault.signWithSoftwareKeys();
  const first = await node.rpc('getrawtransaction', await vault.broadcast());
  await button('Speed up').click();
  await field('Fee rate').fill('9');
  await button('Review the new version').click();
  await sees('checks found nothing wrong');
  await checkScreen(page, 'a faster version');
  await vault.signWithSoftwareKeys();
  await vault.broadcast();

  await node.restart(['-persistmempool=0', '-walletbroadcast=0']);
  await vault.heading('Unsettled');
  await checkScreen(page, 'unsettled');
  await button('Send again').click();
  await vault.heading('Sent to the network');

  await node.rpc('generateblock', await node.newAddress(), [first]);
  await vault.heading('Confirmed');
  await page
    .getByRole('button', { name: /^First version.*In a block$/ })
    .and(page.locator('[aria-current]'))
    .waitFor();
  await checkScreen(page, 'paid by the first version');
  expect(toSats(await node.miner('getreceivedbyaddress', to))).toBe(300_000);
  await vault.goTo('Payments');
  await row('Payment.*2 versions.*Confirmed').waitFor();
  expect(await page.getByRole('main').getByRole('listitem').count()).toBe(2);
  await checkScreen(page, 'payments with versions');
  await node.restart();
});

it('retries a payment whose parent was sped up', async () => {
  const { page, node, button, app, wallet } = vault;
  async function send(draft) {
    for (const key of ['Home', 'Office']) await app.call('payment.sign', { id: draft.id, key });
    await app.call('payment.broadcast', { id: draft.id });
    return draft;
  }
  const pay = async (label, more) =>
    app.call('spend.create', {
      wallet: wallet.id,
      recipients: [{ to: await node.newAddress(), sats: 200_000, label }],
      feeRateSatPerVb: 2,
      ...more,
    });
  const parent = await send(await pay('Plumber'));
  await send(
    await pay('Roofer', { coins: [`${parent.txid}:${parent.outputs.findIndex(({ role }) => role === 'change')}`] }),
  );
  await send(await app.call('spend.bump', { id: parent.id, feeRateSatPerVb: 12 }));
  await node.rpc('generateblock', await node.newAddress(), []);
  await vault.goTo('Payments');
  await row('Roofer.*Unsettled').click();
  await checkScreen(page, 'orphaned');
  await button('Retry').click();
  await field('Fee rate').fill('4');
  await checkScreen(page, 'retry');
  await button('Review the new version').click();
  await vault.signWithSoftwareKeys();
  await vault.broadcast();
  await node.mine();
  await vault.heading('Confirmed');
});

it('says "Paid" only for the amount asked for, once it is in a block', async () => {
  const { page, node } = vault;
  await vault.goTo('Receive');
  const card = page.getByRole('region', { name: 'The address to share' });
  const address = await card.getByText(/^bcrt1\w+$/).textContent();
  await field('Amount (optional)').fill('0.01');
  await field('Label (optional)').click();
  await node.fund(address, 400_000);
  await card.getByText('Partly paid').waitFor();
  await checkScreen(page, 'partly paid');
  await node.fund(address, 600_000);
  await card.getByText('Waiting for a block').waitFor();
  await node.mine();
  await card.getByText('Paid', { exact: true }).waitFor();
});
