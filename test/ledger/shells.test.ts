import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sitDown } from '../e2e/window/person';
import {
  addPastedKey,
  broadcast,
  createStore,
  fillPayment,
  seesBalance,
  shownAddress,
  signInCore,
} from '../e2e/window/steps';
import { startBitcoind, toSats } from '../support/bitcoind';
import { cliPath, cliUser, startCli } from '../support/cli';
import { coreCosigner } from '../support/core-cosigner';
import { ledgerButtons } from '../support/ledger-buttons';
import { noElectron } from '../support/window';

const person = ledgerButtons();

test('in the window, a 2-of-3 with a Ledger goes from set-up to a mined spend', { timeout: 600_000 }, async () => {
  const node = await startBitcoind();
  const you = await sitDown(noElectron ? 'browser' : 'electron', { env: { ...node.env, ...person.env } });
  onTestFinished(() => you.close().finally(node.close));
  const [bank, office] = [await coreCosigner(node), await coreCosigner(node)];

  await createStore(you);
  await you.press(/^Create a wallet/);
  await you.type('Wallet name', 'Épargne');
  await you.press('Continue');
  await you.press('Add a key for Cosigner 1');
  await you.press(/^Ledger/);
  await you.type('Name', 'Desk');
  await you.press('Read the key');
  await addPastedKey(you, 'Cosigner 2', 'Bank', bank.key);
  await addPastedKey(you, 'Cosigner 3', 'Office', office.key);
  await you.press('Continue');
  await you.press('Create the wallet');

  const { bytes } = await you.save('Save the descriptor');
  await bank.join(bytes.toString().match(/^wsh\(.*/m)[0]);
  await you.tick('I have stored a copy away from this computer');
  await you.press('Confirm on the device of Desk');
  await you.press('Register on Ledger');
  await you.sees(bank.xpub);
  expect((await person.approve(you.sees('The wallet is registered'))).shown).toContain(bank.xpub);
  await you.press('Done');
  await you.press('Next: compare the address');
  await you.press('Show on Ledger');
  await person.approve(you.sees('The device shows the same address'));
  await you.press('Done');
  await you.press('It is the same');
  await you.press(/^Open the wallet|later/);

  await node.fund(await shownAddress(you), 50_000_000);
  await node.mine();
  await seesBalance(you, '0.50000000 BTC');
  const payee = await node.newAddress('legacy');
  await fillPayment(you, payee, '0.1');
  await you.press('Review payment');
  await you.press('Sign with Desk');
  await you.press('Sign with Ledger');
  await person.reject(you.sees('rejected on the Ledger'));
  await you.press('Try again');
  expect((await person.approve(you.reaches('1 more signature needed'))).shown).toContain(payee);
  await signInCore(you, bank);
  await broadcast(you);
  await node.mine();
  await you.reaches('Confirmed');
  expect(toSats(await node.miner('getreceivedbyaddress', payee))).toBe(10_000_000);
  expect(you.faults).toEqual([]);
});

test('on the command line, the same, with an interrupted signing on the way', { timeout: 600_000 }, async () => {
  const node = await startBitcoind();
  onTestFinished(node.close);
  const user = cliUser({ ...node.env, ...person.env });
  const approved = async (...args) => (await person.approve(user(...args))).result;
  await user('init');
  const keys = [await user('ledger', 'key'), await user('key', 'create', 'a'), await user('key', 'create', 'b')];
  const files = keys.flatMap((key, at) => {
    writeFileSync(join(user.home, `${at}.json`), JSON.stringify(key));
    return ['--key', join(user.home, `${at}.json`)];
  });
  await user('wallet', 'create', 'vault', '--threshold', '2', ...files);
  expect(await approved('ledger', 'register', 'vault')).toEqual({ fingerprint: keys[0].fingerprint });
  const { address } = await user('receive', 'vault');
  expect(await approved('ledger', 'address', 'vault', '--index', '0')).toEqual({ address });
  await node.fund(address, 50_000_000);
  await node.mine();
  await user('sync', 'vault');
  const { id } = await user(
    'payment',
    'create',
    'vault',
    '--to',
    `${await node.newAddress()}=0.1btc`,
    '--fee-rate',
    '2',
  );

  const interrupted = startCli(['payment', 'sign', id, '--ledger', '--json'], { env: user.env });
  await person.untilShowing(/Review/);
  interrupted.child.kill('SIGINT');
  expect(await interrupted.done).toMatchObject({ status: 1, json: { error: { code: 'cancelled' } } });
  expect((await person.reject(user('ledger', 'key'))).result).toEqual(keys[0]);

  await approved('payment', 'sign', id, '--ledger');
  await user('payment', 'sign', id, '--signer', `"${process.execPath}" "${cliPath}" signer --key a`);
  const { txid } = await user('payment', 'broadcast', id);
  const [block] = await node.mine();
  expect((await node.rpc('getblock', block)).tx).toContain(txid);
});
