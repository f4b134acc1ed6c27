import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { freePort } from '../../../main/chain/bitcoind/process';
import { startApp } from '../../support/app';
import { withTestKeys } from '../../support/keys';
import { noElectron } from '../../support/window';
import { PASSWORD, sitDown } from './person';

let home;
let env;
beforeAll(async () => {
  env = { BITCOIN_NETWORK: 'regtest', BITCOIN_RPC_PORT: String(await freePort()), BITCOIN_RPC_COOKIE: 'absent' };
  const quorate = await startApp({ env });
  for (const [name, account] of Object.entries({ Family: 1, Shop: 2, Again: 1 })) {
    const content = Buffer.from(withTestKeys('wsh(sortedmulti(2,@0,@1,@2))', { account }));
    await quorate.call('wallet.import', { name, content });
  }
  const [{ wallets }, { first, others }] = [
    await quorate.call('wallet.list', {}),
    await quorate.call('wallet.first', {}),
  ];
  expect([first, ...others]).toEqual([wallets[0], ...wallets.slice(1).map(({ id, name }) => ({ id, name }))]);
  expect(first.findings.map(({ code }) => code)).toContain('duplicate-wallet');
  home = quorate.home;
  await quorate.close();
});

async function unlock(person) {
  await person.page.locator('input[type=password]').fill(PASSWORD);
  await person.page.keyboard.press('Enter');
}

it('shows the first wallet, and names the others, while their list is still coming', async ({ onTestFinished }) => {
  const person = await sitDown('browser', { env, home });
  onTestFinished(person.close);
  const { page } = person;
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route('**/api/call', async (route) => {
    if (route.request().postData().includes('"wallet.list"')) await held;
    await route.continue();
  });
  await unlock(person);
  const title = page.getByRole('heading', { level: 1 });
  await title.getByText('Family').waitFor();
  await page.getByRole('region', { name: 'Balance' }).waitFor();
  await person.look('opening');

  await person.go('Shop');
  await title.waitFor({ state: 'detached' });
  release();
  await title.getByText('Shop').waitFor();
  expect(await page.locator('.side-wallet').allTextContents()).toEqual(
    ['Family', 'Shop', 'Again'].map((name) => expect.stringMatching(new RegExp(`${name}.*2 of 3`))),
  );
  expect(person.faults).toEqual([]);
});

describe.skipIf(noElectron)('in Electron', () => {
  it('opens a store that Node made, with scrypt in a process that then ends', async ({ onTestFinished }) => {
    const person = await sitDown('electron', { env, home });
    onTestFinished(person.close);
    await person.electron.evaluate(({ utilityProcess }) => {
      const { fork } = utilityProcess;
      globalThis.ended = [];
      utilityProcess.fork = (...args) => fork(...args).once('exit', () => globalThis.ended.push(args[1]));
    });
    await unlock(person);
    await person.page.getByRole('heading', { level: 1 }).getByText('Family').waitFor();
    await expect.poll(() => person.electron.evaluate(() => globalThis.ended), { timeout: 20_000 }).toEqual([[]]);
    expect(readFileSync(join(home, 'quorate.log'), 'utf8')).not.toContain('scrypt');
  });
});
