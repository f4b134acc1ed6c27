import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { coreCosigner } from '../../support/core-cosigner';
import { testKey } from '../../support/keys';
import { describeVectors, vectorBytes } from '../../support/vectors';
import { sitDown } from './person';

let node;
let you;
let cosigners;
let app;

beforeAll(async () => {
  node = await startBitcoind();
  cosigners = [await coreCosigner(node), await coreCosigner(node)];
  app = await startApp({ env: node.env });
  you = await sitDown('browser', { env: node.env, home: app.home });
  await you.type('Password', 'correct horse battery');
  await you.press('Unlock');
  await you.page.getByRole('navigation').waitFor();
});
afterEach(() => expect(you.faults).toEqual([]));
afterAll(async () => {
  await you?.close();
  await app?.close();
  await node.close();
});

async function dropAll(files) {
  const listed = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  const dataTransfer = await you.page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, bytes] of all) transfer.items.add(new File([Uint8Array.from(bytes)], name));
    return transfer;
  }, listed);
  await you.page.dispatchEvent('main', 'drop', { dataTransfer });
}

it('takes three keys dropped at once, and asks a bare xpub for its origin', async () => {
  await dropAll({ 'home.txt': testKey(0).text, 'bank.txt': testKey(1).text, 'bare.txt': testKey(2).xpub });
  await you.sees('You imported 3 cosigners’ keys');
  await you.type('Wallet name', 'Three');
  await you.press('Continue');
  for (const file of ['home.txt', 'bank.txt', 'bare.txt']) {
    await you.sees(file);
    await you.press(/^SeedSigner/);
    await you.press('Add the key');
  }
  await you.type('Fingerprint', 'nonsense');
  await you.type('Path', "m/48'/1'/0'/2'");
  await you.press('Add the key');
  await you.isAlerted(/eight hex digits/);
  await you.look('origin of a bare xpub');
  await you.type('Fingerprint', testKey(2).fingerprint.toUpperCase());
  await you.press('Add the key');
  for (const number of [0, 1, 2]) await you.sees(`fingerprint ${testKey(number).fingerprint}`);
});

describeVectors('an encrypted backup', () => {
  it('I9: asks for a key, and opens', async () => {
    await you.go(/Add a wallet/);
    await dropAll({ 'liana.bed': vectorBytes('backups/liana-v0.bed') });
    await you.sees('This backup is encrypted');
    await you.look('encrypted backup');
    const [key] = /\[.*?\]\w+/.exec(Buffer.from(vectorBytes('backups/liana-v0.descriptor.txt')).toString());
    await you.type('Or paste the key', key);
    await you.press('Open the backup');
    await you.sees('Check that this is the wallet that you expect.');
  });
});

it('I7: says what else a wallet file holds, and takes two signed replies dropped at once', async () => {
  const descriptor = `wsh(sortedmulti(2,${cosigners.map(({ key }) => `${key}/<0;1>/*`)}))`;
  const labels = { Rent: ['bcrt1qw508d6qejxtdg4y5r3zarvary0c5xw7kygt080'] };
  await you.go(/Add a wallet/);
  await dropAll({
    'specter.json': JSON.stringify({ label: 'Vault', descriptor, blockheight: 5, labels, pending_psbts: { a: 1 } }),
  });
  await you.sees('1 unsent payment');
  await you.pick('As the file says');
  await you.look('wallet file with more in it');
  await you.press('Import the wallet');
  await you.reaches('Vault');

  const wallet = 'Vault';
  await node.fund((await app.call('wallet.receive', { wallet })).address, 1_000_000);
  await node.mine();
  await app.call('chain.sync', { wallet });
  const { id, psbt } = await app.call('spend.create', {
    wallet,
    recipients: [{ to: labels.Rent[0], sats: 50_000 }],
    feeRateSatPerVb: 2,
  });
  const replies = {};
  for (const [at, cosigner] of cosigners.entries()) {
    await cosigner.join((await app.call('wallet.get', { wallet })).descriptor);
    replies[`${at}.psbt`] = await cosigner.sign(psbt);
  }
  await dropAll(replies);
  await you.sees('Signed so far by 2 cosigners');
  expect((await app.call('payment.show', { id })).complete).toBe(true);
});

it('I1, I4: shows a workbook, and lets its sheet and columns be chosen', async () => {
  await dropAll({ 'pay.ods': readFileSync(new URL('../../fixtures/workbooks/libreoffice.ods', import.meta.url)) });
  await you.sees('each hold addresses');
  await you.field('Sheet').selectOption('Faults');
  await you.sees('8 problems are');
  await you.look('workbook with faults');
  await you.field('Sheet').selectOption('May');
  await you.sees('184,006,000 sats');
  await you.look('workbook');
  await you.field('Amounts').selectOption({ label: 'Balance (BTC)' });
  await you.sees('The amount is missing');
  await you.field('Amounts').selectOption({ label: 'Amount (BTC)' });
  await you.press('Add 5 recipients');
});
