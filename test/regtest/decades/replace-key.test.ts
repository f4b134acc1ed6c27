import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { accountKeyOf } from '../../../main/bitcoin/keys/seed';
import { keyExpression } from '../../../shared/policy';
import { codeOf } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { cliUser } from '../../support/cli';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';
import { tempFolder } from '../../support/folders';
import { masterOf } from '../../support/quorum';
import { codes, ESTATE, household } from './household';

let node;
beforeAll(async () => {
  node = await startBitcoind();
});
afterAll(() => node.close());

async function home(options) {
  const made = await household(node, options);
  onTestFinished(() => made.app.close());
  const fresh = await coreCosigner(node);
  const replace = (old, key = fresh.key) =>
    made.app.call('wallet.replaceKey', { wallet: made.wallet, old, cosigner: { key }, name: 'New' });
  return { ...made, fresh, replace };
}

it('replaces a key and moves each address apart, with its label, by the command line', async () => {
  const { app, keys, fresh, receive, sync, view } = await home();
  const rent = await receive(3_000_000, 'Rent');
  await node.fund(rent.address, 1_000_000);
  await receive(2_000_000, 'Gift');
  await node.mine();
  await sync();
  const user = cliUser({ ...node.env, QUORATE_HOME: app.home });
  const file = (text) => {
    const path = join(tempFolder(), 'file');
    writeFileSync(path, text);
    return path;
  };

  const next = await user(
    'wallet',
    'replace-key',
    'Family',
    '--old',
    keys[2].fingerprint,
    '--new',
    file(fresh.key),
    '--name',
    'New',
  );
  expect(next.descriptor.split('#')[0]).toBe(view.descriptor.split('#')[0].replace(keys[2].key, fresh.key));
  expect(next.cosigners.map(({ name }) => name).slice(0, 2)).toEqual(['Mum', 'Dad']);

  const { payments } = await user('payment', 'migrate', 'Family', '--to-wallet', 'New', '--fee-rate', '2', '--each');
  expect(payments.map(({ inputs }) => inputs.length).sort()).toEqual([1, 2]);
  expect(payments.map(({ outputs }) => outputs[0].address)).toEqual(
    (await coreAddresses(node, next.descriptor, 2)).receive,
  );
  expect(codes(payments[0])).toContain('unconfirmed-wallet');
  expect(await codeOf(user('payment', 'migrate', 'Family', '--to-wallet', 'New', '--fee-rate', '2'))).toBe(
    'nothing-to-move',
  );
  for (const { id, psbt } of payments) {
    for (const key of keys.slice(0, 2)) await user('payment', 'add', id, file(await key.sign(psbt)));
    await user('payment', 'broadcast', id);
  }
  await node.mine();
  const fees = payments[0].feeSats + payments[1].feeSats;
  expect((await user('sync', 'New')).confirmedSats).toBe(6_000_000 - fees);
  expect((await user('coins', 'New', '--sort', 'amount')).coins.map(({ label }) => label)).toEqual(['Gift', 'Rent']);

  expect(await user('sync', 'Family')).toMatchObject({ confirmedSats: 0, findings: [] });
  expect(codes(await user('receive', 'Family'))).toEqual(['wallet-replaced']);
  await node.fund(rent.address, 500_000);
  expect(codes(await user('sync', 'Family'))).toEqual(['replaced-wallet-funded']);
});

it('moves the coins together, and says that a frozen one stays', async () => {
  const { app, wallet, receive, sync, replace, send } = await home({ scriptType: 'p2tr' });
  for (const label of ['A', 'B', 'Cold']) await receive(1_000_000, label);
  await node.mine();
  await sync();
  const [{ outpoint }] = (await app.call('coin.list', { wallet, search: 'Cold' })).coins;
  await app.call('coin.freeze', { wallet, coins: [outpoint], frozen: true });
  const next = await replace(3);
  const cosigners = next.cosigners.map((key) => ({ key: keyExpression(key) }));
  const rebuilt = await app.call('wallet.preview', {
    cosigners,
    scriptType: 'p2tr',
    policy: { template: 'multisig', threshold: 2 },
  });
  expect(rebuilt.firstAddress).toBe(next.firstAddress);

  const { payments, findings } = await app.call('spend.migrate', { wallet, toWallet: 'New', feeRateSatPerVb: 2 });
  expect(findings[0].message).toContain('1,000,000 sats frozen');
  expect(payments.map(({ inputs }) => inputs.length)).toEqual([2]);
  await send(payments[0]);
  await app.call('chain.sync', { wallet: 'New' });
  const [moved] = (await app.call('coin.list', { wallet: 'New' })).coins;
  expect(moved.label.split(', ').sort()).toEqual(['A', 'B']);
});

it('warns while the lost key is needed, and takes the heir’s path once that is open', async () => {
  const { app, keys, wallet, receive, sync, replace, send } = await home({ policy: ESTATE(5) });
  await receive(1_000_000);
  await node.mine();
  await sync();
  await replace(keys[0].fingerprint);
  const move = async () =>
    (await app.call('spend.migrate', { wallet, toWallet: 'New', feeRateSatPerVb: 2 })).payments[0];
  const early = await move();
  expect(codes(early)).toContain('needs-replaced-key');
  await app.call('payment.delete', { id: early.id });
  await node.mine(5);
  await sync();
  const late = await move();
  expect(late.signers.map(({ name }) => name)).toEqual(['Child']);
  expect(await node.rpc('getmempoolentry', await send(late, [keys[2]]))).toBeTruthy();
});

it('refuses a key that replaces nothing, and stores nothing then', async () => {
  const { app, keys, wallet, replace } = await home();
  expect(await codeOf(replace('0badf00d'))).toBe('no-such-cosigner');
  expect(await codeOf(replace(0, keys[0].key))).toBe('duplicate-key');
  expect(await codeOf(replace(0, keys[1].key))).toBe('duplicate-key');
  const sibling = { ...accountKeyOf(masterOf('other'), 'm/48h/1h/1h/2h'), fingerprint: keys[0].fingerprint };
  expect(await codeOf(replace(0, keyExpression(sibling)))).toBe('same-seed');
  expect(await codeOf(app.call('spend.migrate', { wallet, toWallet: wallet, feeRateSatPerVb: 2 }))).toBe('same-wallet');
  expect((await app.call('wallet.list', {})).wallets).toMatchObject([{ replaced: null }]);
});

it('refuses to replace a second key in the old wallet, which would bring the first one back', async () => {
  const { app, wallet, replace } = await home();
  await replace(0);
  const second = { old: 1, cosigner: { key: (await coreCosigner(node)).key }, name: 'Newer' };
  expect(await codeOf(app.call('wallet.replaceKey', { wallet, ...second }))).toBe('already-replaced');
  expect(codes(await app.call('wallet.replaceKey', { wallet: 'New', ...second }))).not.toContain('holds-replaced-key');
});

it('warns before money moves to a wallet that has the replaced key, or another of its seed', async () => {
  const { app, keys, wallet, fresh, receive, sync, replace } = await home();
  await receive(1_000_000);
  await node.mine();
  await sync();
  await replace(keys[0].fingerprint);
  const again = { wallet: 'New', old: fresh.fingerprint, name: 'Back' };
  const sibling = { ...accountKeyOf(masterOf('other'), 'm/48h/1h/1h/2h'), fingerprint: keys[0].fingerprint };
  for (const [name, key] of [
    ['Same key', keys[0].key],
    ['Same seed', keyExpression(sibling)],
  ]) {
    const cosigners = [key, keys[1].key, fresh.key].map((each) => ({ key: each }));
    await app.call('wallet.create', { name, cosigners, policy: { template: 'multisig', threshold: 2 } });
  }
  for (const [toWallet, warns] of [
    ['Same key', true],
    ['Same seed', true],
    ['New', false],
  ]) {
    const [move] = (await app.call('spend.migrate', { wallet, toWallet, feeRateSatPerVb: 2 })).payments;
    expect([toWallet, codes(move).includes('holds-replaced-key')]).toEqual([toWallet, warns]);
    await app.call('payment.delete', { id: move.id });
  }
  const back = await app.call('wallet.replaceKey', { ...again, cosigner: { key: keyExpression(sibling) } });
  expect(codes(back)).toContain('holds-replaced-key');
});
