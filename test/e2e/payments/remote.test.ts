import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { cliUser } from '../../support/cli';
import { coreAddresses } from '../../support/core-cosigner';
import { tempFolder } from '../../support/folders';
import { startRelay } from '../../support/relay';
import { noElectron } from '../../support/window';
import { sitDown } from '../window/person';
import { broadcast, createStore, fillPayment, makeSoftwareKey, seesBalance, shownAddress } from '../window/steps';

async function invitationFrom(you) {
  const invitation = await you.field('Invitation').inputValue();
  await you.look('remote invitation');
  await you.press('Done');
  return invitation;
}

async function codeAt(you) {
  await you.press('Compare the code');
  return you.page.getByLabel('Pairing code').textContent();
}

it('three people, two of them at windows, set up a 2-of-3 and pay with no file but the invitations', {
  timeout: 400_000,
}, async () => {
  const [node, relay] = [await startBitcoind(), await startRelay()];
  onTestFinished(() => Promise.all([node.close(), relay.close()]));
  const home = await sitDown('browser', { env: node.env });
  onTestFinished(() => home.close());
  const bank = await sitDown(noElectron ? 'browser' : 'electron', { env: node.env, inspect: false });
  onTestFinished(() => bank.close());
  const office = cliUser(node.env);
  await Promise.all([createStore(home), createStore(bank), office('init')]);

  await home.press(/^With remote cosigners/);
  await home.press(/^Start a wallet together/);
  await home.type('Wallet name', 'Club');
  await home.look('remote start');
  await home.press('Start');
  await home.press('Add my key');
  await makeSoftwareKey(home, 'Home');
  await home.sees('Added here');
  await home.press('Invite someone');
  await home.type('Your name', 'Home');
  await home.type('Relays, one to a line', relay.url);
  await home.look('remote relays');
  expect(relay.connections()).toBe(0);
  await home.press('Save');

  await bank.press(/^With remote cosigners/);
  await bank.press(/^Take an invitation/);
  await bank.type('Or paste the invitation', await invitationFrom(home));
  await bank.press('Continue');
  await bank.sees(relay.url);
  await bank.type('Your name', 'Bank');
  await bank.type('Wallet name', 'Club');
  await bank.press('Join');
  const code = await codeAt(bank);
  expect(code).toMatch(/^\d{4} \d{4} \d{4} \d{4}$/);
  expect(await codeAt(home)).toBe(code);
  await home.look('remote compare');
  for (const you of [home, bank]) await you.press('It is the same');
  await bank.press('Add my key');
  await makeSoftwareKey(bank, 'Bank');

  await home.press('Invite someone');
  await office('remote', 'name', 'Office');
  const joined = await office.run(['remote', 'join', '-', '--name', 'Club', '--json'], {
    stdin: await invitationFrom(home),
  });
  await office('remote', 'sync');
  expect(await codeAt(home)).toBe(joined.json.code);
  await home.press('It is the same');
  await office('remote', 'accept', joined.json.id);
  const officeSetup = async () => (await office('remote', 'sync')).setups[0];
  await expect
    .poll(async () => (await officeSetup()).plan, { timeout: 60_000 })
    .toMatchObject({ threshold: 2, keyCount: 3 });
  const { fingerprint, path, xpub } = await office('key', 'create', 'Office');
  const keyFile = join(tempFolder(), 'key.txt');
  writeFileSync(keyFile, `[${fingerprint}${path.slice(1)}]${xpub}`);
  await office('remote', 'key', 'Club', keyFile);
  await expect.poll(async () => (await officeSetup()).result, { timeout: 60_000 }).not.toBeNull();

  const { descriptor, shortId } = (await officeSetup()).result;
  const [first] = (await coreAddresses(node, descriptor, 1)).receive;
  expect((await office('wallet', 'list')).wallets).toEqual([]);
  await office('remote', 'confirm', 'Club', first);
  for (const you of [home, bank]) {
    await you.sees(shortId);
    await you.sees(first);
    await you.tick('Everyone has read me this ID and this address');
    await you.look('remote set-up');
    await you.press('Create the wallet');
    await you.reaches('Make it safe');
  }

  await node.fund(await shownAddress(home), 50_000_000);
  await node.mine();
  for (const you of [home, bank]) await seesBalance(you, '0.50000000 BTC');
  await home.go('Cosigners');
  await home.button('Check now').scrollIntoViewIfNeeded();
  await home.look('remote cosigners');
  const payee = await node.newAddress();
  await fillPayment(home, payee, '0.1');
  await home.press('Review payment');
  await home.press('Share with them');
  await home.type('Note (optional)', '<b>Hall hire</b>');
  await home.press('Share');
  await home.sees(/^Received$/);
  await home.sees('Sent, not yet received');

  await bank.go(/^Payments/);
  await bank.sees('<b>Hall hire</b>');
  await bank.press(/^Home asks you to sign/);
  await bank.press('Decline to sign');
  await bank.type('Reason', 'Which hall?');
  await bank.press('Decline');
  await home.sees('Which hall?');
  await home.button('Decline to sign').scrollIntoViewIfNeeded();
  await home.look('remote payment');
  await bank.press('Take back my refusal');
  await bank.press('Sign with Bank');
  await home.reaches('1 more signature needed');

  await office('sync', 'Club');
  await office('remote', 'sync');
  const [{ id, note }] = (await office('remote', 'inbox', 'Club')).payments;
  expect(note).toBe('<b>Hall hire</b>');
  await office('payment', 'sign', id, '--key', 'Office');
  await office('remote', 'sync');
  await home.reaches('Ready to broadcast');
  await bank.reaches('Ready to broadcast');
  await broadcast(home);
  await node.mine();
  for (const you of [home, bank]) await you.reaches('Confirmed');
  expect(toSats(await node.miner('getreceivedbyaddress', payee))).toBe(10_000_000);
  expect([...home.faults, ...bank.faults]).toEqual([]);
});
