import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { keyExpression } from '../../../shared/policy';
import { ESTATE, household } from '../../regtest/decades/household';
import { startApp } from '../../support/app';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { coreCosigner } from '../../support/core-cosigner';
import { noElectron, openWindow } from '../../support/window';
import { PASSWORD, sitDown } from './person';
import { broadcast, seesBalance, signInCore } from './steps';

const SHELL = noElectron ? 'browser' : 'electron';
let node;
beforeAll(async () => {
  node = await startBitcoind();
});
afterAll(() => node.close());

async function sitAt(shell, options) {
  const you = await sitDown(shell, { env: node.env, ...options });
  onTestFinished(() => you.close());
  return you;
}

async function unlock(you) {
  await you.type('Password', PASSWORD);
  await you.press('Unlock');
}

/** The kit as a browser prints it, and a photograph of its code. */
async function photographKit(bytes) {
  const printer = await openWindow('browser', { env: node.env });
  const page = await printer.page.context().newPage();
  await page.setContent(Buffer.from(bytes).toString());
  if (process.env.QUORATE_SHOTS) await page.screenshot({ path: `${process.env.QUORATE_SHOTS}/kit.png` });
  const kit = {
    firstHeading: await page.locator('h2').first().textContent(),
    photo: await page.locator('figure').screenshot({ scale: 'device' }),
  };
  await printer.close();
  return kit;
}

it.each([...new Set([SHELL, 'browser'])])(
  '%s: an heir with only the kit and some words moves out what is open, and learns when the rest is',
  async (shell) => {
    const owners = await startApp({ env: node.env });
    const { words, ...heir } = await owners.call('key.create', { name: 'Child' });
    const keys = [(await coreCosigner(node)).key, (await coreCosigner(node)).key, keyExpression(heir)];
    const { id: wallet } = await owners.call('wallet.create', {
      name: 'Estate',
      cosigners: keys.map((key) => ({ key })),
      policy: ESTATE(20),
    });
    const kit = await photographKit((await owners.call('file.recoveryKit', { wallet })).bytes);
    expect(kit.firstHeading).toMatch(/^Start here/);
    for (const [sats, blocks] of [
      [60_000_000, 15],
      [40_000_000, 10],
    ]) {
      await node.fund((await owners.call('wallet.receive', { wallet })).address, sats);
      await node.mine(blocks);
    }
    const stranger = (await owners.call('key.create', { name: 'Stranger' })).words;
    await owners.close();

    const you = await sitAt(shell, { keyboard: shell === 'browser' });
    await you.look('welcome');
    await you.press(/^I am recovering a wallet/);
    await you.look('heir start');
    await you.press(/^A recovery kit/);
    await you.type('Password', PASSWORD);
    await you.type('Type it again', PASSWORD);
    await you.press('Continue');
    await you.reaches('Recover a wallet');
    await you.look('heir kit');
    await you.open(/^Choose/, kit.photo, 'photo.png');
    await you.sees('1.00000000 BTC');
    await you.pick(/^Cosigner 3 alone/);
    await you.sees('0.60000000 BTC');
    await you.sees(/opens in about 2 hours, around/);
    await you.press('I only have a key’s words');
    await you.type('Recovery words', stranger);
    await you.press('Use this key');
    await you.isAlerted('not a key of this wallet');
    await you.field('Recovery words').fill(words);
    await you.look('heir words');
    await you.press('Use this key');
    await you.sees('On this computer');
    await you.look('heir recovery');

    const own = await node.newAddress();
    for (const total of [60_000_000, 100_000_000]) {
      await you.press('Move everything out');
      await you.type('Your own Bitcoin address', own);
      await you.type('Fee rate', '2');
      await you.look('heir move out');
      await you.press('Review it');
      await you.reaches('1 signature needed');
      await you.press(/^Sign with/);
      await broadcast(you);
      await node.mine(10);
      expect(total - toSats(await node.miner('getreceivedbyaddress', own))).toBeLessThan(2000);
      if (total === 100_000_000) break;
      await seesBalance(you, '0.40000000 BTC');
      await you.sees('The recovery path is open');
      await you.go(/^Recovered wallet Due/);
      await you.look('lock due');
      await you.press('I am an heir');
    }
    expect(you.faults).toEqual([]);
  },
);

it.each([...new Set([SHELL, 'browser'])])(
  '%s: replaces a lost key, moves the money with its labels, and tells of more that arrives',
  async (shell) => {
    const { app, keys, receive } = await household(node);
    const { address } = await receive(30_000_000, 'Savings');
    await node.mine();
    await app.close();
    const fresh = await coreCosigner(node);
    const you = await sitAt(shell, { home: app.home, keyboard: shell === 'browser' });
    await unlock(you);
    await seesBalance(you, '0.30000000 BTC');
    await you.press('Is this wallet safe?');
    await you.press('I have printed it');
    await you.sees('Printed just now');
    await you.save('Save a backup');
    await you.sees('The last one was made just now');
    await you.look('safety');

    await you.press('Replace a key');
    await you.pick(/^Child/);
    await you.sees('The other keys can move the money without it');
    await you.press('Add the new key');
    await you.press(/^Another wallet or device/);
    await you.type('Name', 'Aunt');
    await you.type('Or paste the key', fresh.key);
    await you.press('Add the key');
    await you.button('Choose another key').waitFor();
    await you.field('Name of the new wallet').fill('Second');
    await you.look('replace key');
    await you.press('Create the new wallet');
    await you.tick('I have stored a copy away from this computer');
    await you.sees('The new wallet is Second');
    await you.look('replace key secure');
    await you.press('Move the money');
    await you.type('Fee rate', '2');
    await you.look('replace key move');
    await you.press('Review it');
    await you.sees('its first address is not yet confirmed on every device');
    await you.look('replace key review');
    await you.press('I understand, go on');
    await signInCore(you, keys[0]);
    await you.reaches('1 more signature needed');
    await signInCore(you, keys[1]);
    await broadcast(you);
    await node.mine();

    await you.go('Receive');
    await you.sees('A key of this wallet was replaced');
    expect(await you.page.getByText(/^bcrt1/).count()).toBe(0);
    await you.look('replaced receive');
    await you.press('Receive in the new wallet');
    await you.go('Coins');
    await you.sees('Savings');
    await node.fund(address, 1_000_000);
    await you.go('All wallets');
    await you.sees(/^0\.3099\d{4} BTC$/);
    await you.look('all wallets');
    await you.go(/^Family Move/);
    await you.sees('it still holds money');
    await you.look('replaced funded');
    expect(you.faults).toEqual([]);
  },
);

it('makes the store for the network that the first screen shows', async () => {
  const you = await sitAt('browser', { env: { ...node.env, BITCOIN_NETWORK: 'signet' } });
  await you.field('Network').selectOption('regtest');
  await you.page
    .locator('.network-strip')
    .getByText(/Regtest/)
    .waitFor();
  expect(await you.page.evaluate(() => document.activeElement.tagName)).toBe('SELECT');
  await you.press(/^Get started/);
  await you.type('Password', PASSWORD);
  await you.type('Type it again', PASSWORD);
  await you.press('Continue');
  await you.reaches('Add your first wallet');
  expect(readdirSync(you.home).filter((name) => name.endsWith('.sqlite'))).toEqual(['regtest.sqlite']);
});

it('serves daily use: filters, the address book, prices, hidden amounts, notifications, links and help', async () => {
  const { app, receive, sync } = await household(node, { policy: ESTATE(100) });
  await receive(10_000_000, 'Wages');
  const { txid } = await receive(40_000_000, 'Bonus 4x5');
  await node.mine();
  await sync();
  await app.close();
  const you = await sitAt('browser', { home: app.home });
  // The system's notification centre is not there to ask, so this stands in for it.
  await you.page.evaluate(() => {
    globalThis.told = [];
    globalThis.Notification = class {
      static permission = 'granted';
      constructor(title, { body }) {
        globalThis.told.push(`${title} | ${body}`);
      }
    };
    globalThis.open = (link) => globalThis.told.push(link);
  });
  const lastTold = () => you.page.evaluate(() => globalThis.told.at(-1));
  await unlock(you);
  await you.sees(/The recovery path opens in about 17 hours, around/);
  expect((await you.save('Save the dates for a calendar')).fileName).toBe('family-locks.ics');
  const features = await you.page.getByText('Bonus 4x5').evaluate((text) => getComputedStyle(text).fontFeatureSettings);
  expect(features).toMatch(/"calt" 0/);

  await you.press('Filter');
  await you.type('Label contains', 'wages');
  await you.page.getByRole('region', { name: 'Filters and totals' }).getByText('0.10000000 BTC').waitFor();
  expect((await you.save('Save these as CSV')).bytes.toString().match(/Wages|Bonus/g)).toEqual(['Wages']);
  await you.look('history filters');
  await you.type('Label contains', 'bonus');
  await you.go('App settings');
  await you.pick('A rate that I type');
  await you.type('Currency', 'eur');
  await you.type('Price of one bitcoin', '60.000');
  await you.press('Use this price');
  await you.sees('One bitcoin is €60,000.00');
  await you.type('Explorer’s web address', 'http://127.0.0.1:9/');
  await you.press('Use this explorer');
  await you.sees('Saved');
  await you.look('settings daily');
  await you.press('Open the address book');
  await you.type('Name', 'Landlord');
  await you.type('Their address', await node.newAddress());
  await you.press('Add to the book');
  await you.button('Delete Landlord').waitFor();
  await you.look('address book');

  await you.go('Overview');
  await you.sees('About €30,000.00 (price from just now)');
  await you.press('Details');
  await you.press(/^Look it up/);
  await expect.poll(lastTold).toBe(`http://127.0.0.1:9/tx/${txid}`);
  await you.look('transaction page');
  await you.go('Receive');
  await you.type('Search the addresses', 'wages');
  const list = you.page.getByRole('list', { name: 'Your addresses' });
  await expect
    .poll(() => list.getByRole('listitem').allTextContents())
    .toEqual([expect.stringContaining('0.10000000 BTC')]);
  await you.look('address list');
  const address = await list.getByText(/^bcrt1/).textContent();
  await node.fund(address, 1_000_000);
  await expect.poll(lastTold, { timeout: 30_000 }).toContain('Money is on its way | Family: 0.01000000 BTC');

  await you.press('Hide amounts');
  await node.mine();
  await expect.poll(lastTold, { timeout: 30_000 }).toBe('Money received | Family');
  for (const tab of ['Overview', 'Coins']) {
    await you.go(tab);
    await you.sees('•••••');
    expect(await you.page.locator('main').innerHTML()).not.toMatch(/\d (BTC|sats)|€/);
    await you.look(`hidden ${tab}`);
  }
  await you.go('Send');
  await you.press('Address book');
  await you.press('Choose Landlord');
  await you.type('Amount', '0.02');
  await you.type('Fee rate', '2');
  await node.mine(100);
  expect(await you.page.getByRole('radio', { name: /^Mum and Dad/ }).isChecked()).toBe(true);
  await you.page.getByRole('navigation').getByText('Due').waitFor();
  await you.look('send to a contact');
  await you.press('Review payment');
  await you.reaches('2 signatures needed');
  await you.sees('0.02000000 BTC');
  await you.sees('In your address book as Landlord');
  await you.press('What is change?');
  await you.sees('like a banknote');
  await you.look('review with a contact');

  await you.go('Help');
  await you.field('Page').selectOption('recovery.md');
  await you.page.getByRole('dialog').getByRole('heading', { name: 'Replacing a key' }).waitFor();
  await you.look('manual');
  expect(you.faults).toEqual([]);
});
