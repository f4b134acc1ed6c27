import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';
import { PASSWORD, sitDown } from './person';
import { addPastedKey, addSoftwareKey, broadcast, createStore, fillPayment, seesBalance, shownAddress } from './steps';

let node;
let you;

beforeAll(async () => {
  node = await startBitcoind();
  you = await sitDown('browser', { env: node.env, inspect: false });
  await createStore(you);
  await you.press(/^Create a wallet/);
  await you.type('Wallet name', 'Vault');
  await you.field('Keys in all').selectOption('2');
  await you.field('Signatures needed').selectOption('1');
  await you.press('Continue');
  await addSoftwareKey(you, 'Cosigner 1', 'Laptop');
  await addPastedKey(you, 'Cosigner 2', 'Bank', (await coreCosigner(node)).key);
  await you.press('Continue');
  await you.press('Create the wallet');
  await you.reaches('Make it safe');
  const address = await shownAddress(you);
  await you.type('Label (optional)', 'Nest egg');
  await node.fund(address, 20_000_000);
  await node.mine();
  await seesBalance(you, '0.20000000 BTC');
  await you.sees('Nest egg');
});

afterAll(async () => {
  await you?.close();
  await node.close();
});

async function newComputer(env = node.env) {
  const other = await sitDown('browser', { env });
  onTestFinished(() => other.close());
  return other;
}

describe('when the computer is lost', () => {
  it('the recovery kit, imported on another, finds the money again once a node is connected', async () => {
    await you.go('Settings');
    const kit = await you.save('Save the recovery kit');
    const text = kit.bytes
      .toString()
      .replace(/<[^>]*>/g, '')
      .replaceAll('&lt;', '<')
      .replaceAll('&gt;', '>');
    const [descriptor] = text.match(/wsh\(sortedmulti\(1,\S*?#\w{8}/);
    const [first] = (await coreAddresses(node, descriptor, 1)).receive;
    expect(text.replace(/\s/g, '')).toContain(first);

    const { BITCOIN_RPC_COOKIE: cookiePath, ...withoutCookie } = node.env;
    const other = await newComputer(withoutCookie);
    await createStore(other);
    await other.press(/^Import a wallet/);
    await other.look('import wallet');
    await other.open(/^Choose a file/, kit.bytes, kit.fileName);
    await other.sees(first);
    await other.type('Wallet name', 'Found again');
    await other.look('import wallet preview');
    await other.press('Import the wallet');
    await other.sees('The balance is not known yet');
    await other.look('overview without a node');
    await other.press('Check the node');
    await other.press('Test');
    await other.sees('The node could not be used');
    await other.type('Cookie file', cookiePath);
    await other.press('Save');
    await other.sees('Saved. These settings work');
    await other.look('node saved');
    await seesBalance(other, '0.20000000 BTC');
  });

  it('a backup, restored on another, brings back the labels and spends', async () => {
    await you.go('App settings');
    const backup = await you.save('Save a backup');

    const other = await newComputer();
    await other.press(/^Restore a backup/);
    await other.open(/^Choose the backup file/, backup.bytes, backup.fileName);
    await other.type('Password', 'not the password');
    await other.press('Restore');
    await other.page
      .getByRole('alert')
      .getByText(/password/)
      .waitFor();
    await other.look('restore');
    await other.type('Password', PASSWORD);
    await other.press('Restore');
    await other.sees('Nest egg');

    const payee = await node.newAddress();
    await fillPayment(other, payee, '0.05');
    await other.press('Review payment');
    await other.press('Sign with Laptop');
    await broadcast(other);
    await node.mine();
    expect(toSats(await node.miner('getreceivedbyaddress', payee))).toBe(5_000_000);
  });
});
