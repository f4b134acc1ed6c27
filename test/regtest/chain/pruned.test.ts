import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { newTreasury, viewOf, watchWallets } from './treasury';

let node;
let quorate;
let treasury;
let wallet;
let view;
let stranger;
let busy;

/** Buries everything so far, and has the node throw those blocks away. */
async function prune() {
  const height = await node.rpc('getblockcount');
  await node.rpc('generatetodescriptor', 700, 'raw(6a)');
  await node.rpc('pruneblockchain', height + 400);
  expect((await node.rpc('getblockchaininfo')).pruneheight).toBeGreaterThan(height + 1);
}
const coinOf = async (sats) => (await view.coins()).find((coin) => coin.sats === sats);

beforeAll(async () => {
  node = await startBitcoind({ args: ['-prune=1', '-fastprune'] });
  quorate = await startApp({ env: node.env });
  treasury = await newTreasury(node);
  stranger = await node.newAddress();
  const addresses = await Promise.all([0, 1, 2, 3, 4].map(treasury.receive));
  await node.fundMany(addresses.map((address, index) => [address, (index + 1) * 100_000]));
  busy = await newTreasury(node);
  await node.fund(await busy.receive(900), 900);
  await node.mine();
  await prune();
  await node.fund(await busy.receive(1400), 14_000);
  await node.fund(await treasury.receive(5), 7000);
  await node.mine();
});
afterAll(() => Promise.all([quorate.close(), node.close()]));

describe('N2: a pruned node', () => {
  test('a restored wallet gets every coin, and says that its history is incomplete', async () => {
    wallet = await treasury.importInto(quorate);
    view = viewOf(quorate, wallet);
    expect(await view.sync()).toMatchObject({
      confirmedSats: 1_507_000,
      scan: 'coins-only',
      findings: [{ code: 'history-incomplete' }],
    });
    expect(await view.history()).toMatchObject([{ netSats: 7000 }, { netSats: 1_500_000, height: 111 }]);
    expect(await quorate.call('wallet.receive', { wallet })).toMatchObject({
      index: 6,
      findings: [{ code: 'not-synced', message: expect.stringContaining('pruned') }],
    });
  });

  test('a wallet born after the prune height is complete', async () => {
    const young = await (await newTreasury(node)).importInto(quorate, String(await node.rpc('getblockcount')));
    expect(await viewOf(quorate, young).sync()).toMatchObject({ scan: 'done', findings: [] });
    await quorate.call('wallet.delete', { wallet: young });
  });

  test('an old coin far along leads to newer ones beyond the first range watched', async () => {
    const far = await busy.importInto(quorate);
    expect(await viewOf(quorate, far).sync()).toMatchObject({ confirmedSats: 14_900, scan: 'coins-only' });
    await quorate.call('wallet.delete', { wallet: far });
  });

  test('a payment can be built from an old coin', async () => {
    const coins = [(await coinOf(100_000)).outpoint];
    const review = await quorate.call('spend.create', {
      wallet,
      coins,
      recipients: [{ to: stranger, sats: 'max' }],
      feeRateSatPerVb: 2,
    });
    expect(review.inputs).toMatchObject([{ sats: 100_000, ours: true }]);
    expect(review.findings.filter(({ severity }) => severity === 'block')).toEqual([]);
  });

  test("a spend of an old coin is followed, though the node's wallet cannot see it", async () => {
    const txid = await treasury.spend([await coinOf(100_000)], [[stranger, 99_000]]);
    expect((await view.sync()).confirmedSats).toBe(1_407_000);
    const unseen = await treasury.spend([await coinOf(200_000)], [[stranger, 199_000]]);
    await treasury.spend(
      [await coinOf(300_000)],
      [
        [stranger, 49_000],
        [await treasury.change(0), 250_000],
      ],
    );
    await node.mine(2);
    expect((await view.sync()).confirmedSats).toBe(await treasury.unspentSats());
    const sent = await view.history({ search: 'sent' });
    expect(sent.map(({ feeSats, confirmations }) => [feeSats, confirmations])).toEqual(Array(3).fill([1000, 2]));
    expect(sent.map((entry) => entry.txid)).toEqual(expect.arrayContaining([txid, unseen]));
  });

  test('a watch wallet left behind the prune height is replaced, and what moved meanwhile is counted', async () => {
    const [name] = await watchWallets(node);
    await node.rpc('unloadwallet', name, false);
    await treasury.spend([await coinOf(400_000), await coinOf(7000)], [[stranger, 406_000]]);
    await node.fund(await treasury.receive(7), 80_000);
    await node.mine();
    await prune();
    expect(await view.sync()).toMatchObject({ confirmedSats: 830_000, scan: 'coins-only' });
    expect(await treasury.unspentSats()).toBe(830_000);
    expect((await view.history())[0].balanceAfterSats).toBe(830_000);
    expect(await view.history({ search: 'sent' })).toHaveLength(3);
    expect(await watchWallets(node)).toEqual([`${name}-2`]);
  });
});
