import { expect, it, onTestFinished } from 'vitest';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { coreCosigner } from '../../support/core-cosigner';
import { sitDown } from './person';
import { addPastedKey, broadcast, createStore, fillPayment, seesBalance, shownAddress, signInCore } from './steps';

const DELAY_BLOCKS = 144;

it('sets up an inheritance wallet, warns as the delay runs out, and lets the heir recover alone', async () => {
  const node = await startBitcoind();
  onTestFinished(() => node.close());
  const you = await sitDown('browser', { env: node.env });
  onTestFinished(() => you.close());
  const [mum, dad, heir] = [await coreCosigner(node), await coreCosigner(node), await coreCosigner(node)];

  await createStore(you);
  await you.press(/^Create a wallet/);
  await you.type('Wallet name', 'Estate');
  await you.pick(/^With heirs/);
  await you.field('Keys in all').selectOption('2');
  await you.type('Delay', '16');
  await you.sees('Bitcoin allows up to 65,535 blocks');
  await you.type('Delay', '1');
  await you.field('Counted in').selectOption('days');
  await you.sees(`${DELAY_BLOCKS} blocks, which is about 1 day`);
  await you.look('inheritance rules');
  await you.press('Continue');
  await addPastedKey(you, 'Cosigner 1', 'Mum', mum.key);
  await addPastedKey(you, 'Cosigner 2', 'Dad', dad.key);
  await addPastedKey(you, 'Heir 1', 'Child', heir.key);
  await you.press('Continue');
  await you.sees('Mum and Dad together');
  await you.sees('Once a coin has not moved for about 1 day');
  await you.look('inheritance check');
  await you.press('Create the wallet');
  const { bytes } = await you.save('Save the descriptor');
  await heir.join(bytes.toString().match(/^wsh\(.*/m)[0]);

  await node.fund(await shownAddress(you), 100_000_000);
  await node.mine(DELAY_BLOCKS - 1);
  await seesBalance(you, '1.00000000 BTC');
  await you.sees('The recovery path opens in about 10 minutes');
  await you.look('inheritance warning');
  await you.press('Refresh the coins');
  await you.type('Fee rate', '2');
  await you.look('inheritance refresh');
  await you.press('Review it');
  await you.reaches('2 signatures needed');
  await you.press('More for this payment');
  await you.page.getByRole('menuitem', { name: 'Delete' }).click();
  await you.press(/^Delete/);

  const heirsOwn = await node.newAddress();
  await fillPayment(you, heirsOwn, '0.9');
  await you.pick(/^Child alone/);
  await you.sees(/not open|opens in/);
  await node.mine();
  await you.go('Overview');
  await you.sees('The recovery path is open');
  await you.go('Cosigners');
  await you.look('inheritance cosigners');

  await fillPayment(you, heirsOwn, '0.9');
  await you.pick(/^Child alone/);
  await you.press('Review payment');
  await you.sees('these signers cannot spend it');
  await you.look('relocked change');
  await you.press('Move everything instead');
  await you.type('Pay to', heirsOwn);
  await you.press('Review payment');
  await you.reaches('1 signature needed');
  await signInCore(you, heir);
  await broadcast(you);
  await node.mine();
  expect(toSats(await node.miner('getreceivedbyaddress', heirsOwn))).toBeGreaterThan(99_990_000);
  expect(you.faults).toEqual([]);
});
