import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { cataloguePath } from '../../../scripts/messages.mjs';
import { household } from '../../regtest/decades/household';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { PASSWORD, sitDown } from './person';

let node;
beforeAll(async () => {
  node = await startBitcoind();
});
afterAll(() => node.close());

it.each([
  ['de', 'de-DE', 'Noch 1 Signatur nötig'],
  ['es', 'es-ES', 'Falta 1 firma más'],
])('%s: pays in the system’s language, with a decimal comma', async (language, locale, oneMore) => {
  const words = JSON.parse(readFileSync(cataloguePath(language), 'utf8')).window;
  const { app, keys, receive, sync } = await household(node);
  await receive(150_000_000, 'Send');
  await node.mine();
  await sync();
  await app.close();
  const you = await sitDown('browser', { env: node.env, home: app.home, locale });
  onTestFinished(() => you.close());
  await you.type(words.Password, PASSWORD);
  await you.press(words.Unlock);
  await you.sees('1,50000000 BTC');
  expect(await you.page.locator('html').getAttribute('lang')).toBe(language);
  // A label is the user's own, even where it is a message too.
  await you.page.getByRole('main').getByText('Send', { exact: true }).waitFor();
  await you.look(`${language} overview`);
  for (const tab of ['Receive', 'Coins', 'App settings']) {
    await you.go(words[tab]);
    await you.look(`${language} ${tab}`);
  }

  const address = await node.newAddress();
  await you.go(words.Send);
  await you.type(words['Pay to'], address);
  await you.type(words.Amount, '0,25');
  await you.type(words['Fee rate'], '2,5');
  await you.look(`${language} send`);
  await you.press(words['Review payment']);
  await you.button(words['Save as a file']).waitFor();
  await you.sees('0,25000000 BTC');
  await you.look(`${language} review`);
  for (const key of keys.slice(0, 2)) {
    const { bytes } = await you.save(words['Save as a file']);
    const signed = await key.sign(bytes.toString('base64'));
    await you.press(words['Add signatures']);
    await you.open(new RegExp(`^${words['Choose a file']}`), signed);
    if (key === keys[0]) await you.sees(oneMore);
  }
  await you.press(words.Broadcast);
  await you.look(`${language} broadcast`);
  await you.press(words['Broadcast now']);
  await expect.poll(async () => toSats(await node.miner('getreceivedbyaddress', address, 0))).toBe(25_000_000);
  await you.look(`${language} sent`);

  await you.go(words['App settings']);
  await you.field(words.Language).selectOption('en');
  await you.page.getByRole('navigation').getByRole('button', { name: 'App settings' }).waitFor();
  expect(you.faults).toEqual([]);
});
