import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { decryptRecord, encryptRecord, sealedBytes } from '../../../main/formats/bsms/encryption';
import { startBitcoind } from '../../support/bitcoind';
import { testKey } from '../../support/keys';
import { keyRecord } from '../../unit/formats/samples';
import { PASSWORD, sitDown } from './person';
import { addPastedKey, createStore } from './steps';

let node;
let you;

beforeAll(async () => {
  node = await startBitcoind({ blocks: 1 });
  you = await sitDown('browser', { env: node.env });
  await createStore(you);
});

afterEach(() => expect(you.faults).toEqual([]));

afterAll(async () => {
  await you?.close();
  await node.close();
});

describe('set-up', () => {
  it('S1, S6: refuses a key twice, and wipes pasted seed words from the screen', async () => {
    await you.press(/^Create a wallet/);
    await you.press('Continue');
    await you.isAlerted('Give the wallet a name');
    await you.type('Wallet name', 'Draft');
    await you.press('Continue');
    await addPastedKey(you, 'Cosigner 1', 'Home', testKey(0).text);
    await you.press('Add a key for Cosigner 2');
    await you.press(/^Another wallet or device/);
    await you.type('Or paste the key', testKey(0).text);
    await you.press('Add the key');
    await you.isAlerted('Home has this key already');
    await you.type('Or paste the key', 'legal '.repeat(12));
    await you.press('Add the key');
    await you.isAlerted(/words/);
    await expect.poll(() => you.field('Or paste the key').inputValue()).toBe('');
    await you.look('set-up refusal');
    await you.press('Close');
  });

  it('keeps no software key whose words were not shown to be written down', async () => {
    await you.press('Add a key for Cosigner 2');
    await you.press(/^Software key/);
    await you.type('Name', 'Forgotten');
    await you.press('Create the key');
    await you.press('I have written them down');
    await you.press('Add the key');
    await you.page.getByText('That is not the word').nth(2).waitFor();
    await you.press('Close');
    await you.go('App settings');
    await you.sees('No software keys');
    await you.go('Add a wallet');
    await you.press(/^Create a wallet/);
  });

  it('hides everything when locked, refuses a wrong password, and comes back to the same draft', async () => {
    await you.press('Lock');
    await you.type('Password', 'wrong horse battery');
    await you.press('Unlock');
    await you.isAlerted(/password/);
    expect(await you.page.locator('body').textContent()).not.toContain(testKey(0).fingerprint);
    await you.look('unlock');
    await you.type('Password', PASSWORD);
    await you.press('Unlock');
    await you.sees(testKey(0).fingerprint);
  });

  it('makes a decaying wallet, and says which devices cannot join it', async () => {
    await you.press('Back');
    await you.pick(/^Fewer keys over time/);
    await you.press('Continue');
    await you.press('Add a key for Cosigner 2');
    await you.page.getByText('Why some devices are missing').click();
    await you.sees('SeedSigner can enrol only a plain m-of-n wallet');
    await you.look('set-up missing devices');
    await you.press('Close');
    await addPastedKey(you, 'Cosigner 2', 'Bank', testKey(1).text);
    await addPastedKey(you, 'Cosigner 3', 'Office', testKey(2).text);
    await you.press('Continue');
    await you.sees('Home, Bank and Office together');
    await you.sees('Any 2 of Home, Bank and Office');
    await you.sees('about 1 year (52,560 blocks)');
    await you.press('Create the wallet');
    await you.reaches('Make it safe');
  });

  it('makes a taproot wallet with no key path, from a key that came through Import', async () => {
    await you.drop(testKey(3).text);
    await you.type('Wallet name', 'Tap');
    await you.pick(/^Taproot/);
    await you.field('Keys in all').selectOption('2');
    await you.press('Continue');
    await you.press(/^Krux/);
    await you.press('Add the key');
    await you.sees(testKey(3).fingerprint);
    await addPastedKey(you, 'Cosigner 2', 'Bank', testKey(1).text);
    await you.press('Continue');
    await you.sees('No key path');
    await you.press('Create the wallet');
    await you.reaches('Make it safe');
    await you.sees(/^bcrt1p/);
  });

  it('asks which wallet is to pay an imported address', async () => {
    await you.drop(await node.newAddress());
    await you.sees('From which wallet?');
    await you.look('import which wallet');
    await you.press(/^Draft/);
    await you.reaches('Who will sign');
  });

  it('takes a BSMS set-up through both rounds', async () => {
    await you.go('Add a wallet');
    await you.press(/^Set up at a distance/);
    await you.type('Wallet name', 'Board');
    await you.field('Keys in all').selectOption('2');
    await you.look('bsms start');
    await you.press('Start');
    await you.reaches('Round 1: collect the keys');
    await you.look('bsms round 1');
    const tokens = await you.page.getByText(/^[0-9a-f]{16}$/).allTextContents();
    for (const [signer, token] of tokens.entries()) {
      await you.open(
        /^Choose a file/,
        encryptRecord(keyRecord(signer, token, { description: `Director ${signer}` }), token),
      );
      await you.sees(`Director ${signer}`);
    }
    await you.press('Create the wallet');
    await you.reaches('Round 2: send out the wallet');
    await you.look('bsms round 2');
    const { bytes } = await you.save(/^Save .*signer-2/);
    const firstAddress = decryptRecord(sealedBytes(bytes), tokens[1]).trim().split('\n').at(-1);
    await you.press('Continue');
    await you.reaches('Make it safe');
    await you.sees(firstAddress);
  });
});
