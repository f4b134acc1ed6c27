import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startApp } from '../../support/app';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { refusal } from '../../support/refusals';
import { expectRate, treasuries } from './treasury';

let node;
let app;
let treasury;
beforeAll(async () => {
  node = await startBitcoind({ args: ['-minrelaytxfee=0.000002', '-incrementalrelayfee=0.000002'] });
  app = await startApp({ env: node.env });
  const make = await treasuries(node);
  treasury = (...args) => make(app, ...args);
});
afterAll(async () => {
  await app?.close();
  await node?.close();
});

const inputSats = (review) => review.inputs.map(({ sats }) => sats).sort((a, b) => a - b);
const paid = (review) =>
  review.outputs.filter(({ role }) => role === 'payment').map(({ address, sats }) => ({ address, sats }));
const codes = (review) => review.findings.map(({ code }) => code);
const statusOf = async ({ id }) => (await app.call('payment.show', { id })).status;

describe('coin control', () => {
  it('skips held, frozen, immature and incoming coins, says so, and frees a deleted draft', async () => {
    const vault = await treasury([100_000, 200_000, 300_000]);
    await node.rpc('generatetoaddress', 1, await vault.address());
    await node.fund(await vault.address(), 400_000);
    await vault.sync();
    const { outpoint: frozen } = await vault.coin(300_000);
    await vault.call('coin.freeze', { coins: [frozen], frozen: true });

    const first = await vault.pay(150_000);
    expect(inputSats(first)).toEqual([200_000]);
    const held = await vault.coin(200_000);
    expect(held.heldBy).toBe(first.id);
    await expect(vault.pay(150_000)).rejects.toThrow(
      /200,000 sats held.*300,000 sats frozen.*newly mined.*400,000 sats waiting/,
    );
    const sweep = await vault.call('spend.quote', {
      recipients: [{ to: await node.newAddress(), sats: 'max' }],
      feeRateSatPerVb: 2,
    });
    expect(sweep.findings).toMatchObject([
      { code: 'coins-left', message: expect.stringMatching(/200,000 sats held.*300,000 sats frozen/) },
    ]);
    await expect(vault.pay(150_000, { coins: [frozen] })).rejects.toThrow(refusal('frozen-coin'));
    const mined = (await vault.coins()).find(({ immature }) => immature);
    await expect(vault.pay(150_000, { coins: [mined.outpoint] })).rejects.toThrow(refusal('immature-coin'));
    await expect(vault.pay(150_000, { coins: [`${'1'.repeat(64)}:0`] })).rejects.toThrow(refusal('no-such-coin'));

    const rival = await vault.pay(150_000, { coins: [held.outpoint] });
    expect(codes(rival)).toContain('conflict');
    for (const { id } of [first, rival]) await app.call('payment.delete', { id });
    expect(inputSats(await vault.pay(150_000))).toEqual([200_000]);
  });

  it('passes labels from address to coin to change, and finds and sorts by them', async () => {
    const vault = await treasury();
    const reused = await vault.address('Rent');
    await node.fundMany([
      [reused, 500_000],
      [await vault.address('Donations'), 60_000],
    ]);
    await node.fund(reused, 20_000);
    await vault.mine();
    expect(await vault.coins({ search: 'rent', sort: 'amount', descending: true })).toMatchObject([
      { sats: 500_000, label: 'Rent', reused: true },
      { sats: 20_000, label: 'Rent', reused: true },
    ]);

    const review = await vault.pay(100_000);
    expect(inputSats(review)).toEqual([20_000, 500_000]);
    await vault.send(review);
    await vault.mine();
    expect((await vault.coins({ sort: 'label' })).map(({ label }) => label)).toEqual(['Change from Rent', 'Donations']);
    const ages = async (descending) => (await vault.coins({ sort: 'age', descending })).map((c) => c.confirmations);
    expect([...(await ages(false)), ...(await ages(true))]).toEqual([1, 2, 2, 1]);
    expect(await vault.call('coin.list', { offset: 1, limit: 1 })).toMatchObject({
      total: 2,
      coins: [{ sats: 60_000 }],
    });
  });

  it('never gives two processes the same coin or change address, even with no node', async () => {
    const vault = await treasury([201_000, 202_000, 203_000, 204_000, 205_000, 206_000]);
    const offline = await startApp({ home: app.home, env: { ...node.env, BITCOIN_RPC_COOKIE: `${app.home}/absent` } });
    const request = {
      wallet: vault.wallet,
      recipients: [{ to: await node.newAddress(), sats: 100_000 }],
      feeRateSatPerVb: 2,
    };
    const reviews = await Promise.all(
      [0, 1, 2].flatMap(() => [app, offline].map((each) => each.call('spend.create', request))),
    );
    await offline.close();
    expect(new Set(reviews.flatMap(inputSats)).size).toBe(6);
    expect(new Set(reviews.map(({ outputs }) => outputs.find(({ role }) => role === 'change').address)).size).toBe(6);
  });

  it('consolidates the oldest coins when not all fit, and the rest in a second round', async () => {
    // Legacy inputs are the largest, so the fewest coins pass the limit.
    const vault = await treasury([], (keys) => `sh(sortedmulti(2,${keys.join(',')}))`);
    const addresses = [];
    for (let count = 0; count < 50; count++) addresses.push(await vault.address());
    for (const sats of [20_000, 10_000, 10_000, 10_000, 10_000, 10_000, 30_000]) {
      await node.fundMany(addresses.map((address) => [address, sats]));
      await node.mine();
    }
    await vault.sync();

    const first = await vault.call('spend.consolidate', { feeRateSatPerVb: 1 });
    expect(first.vsize).toBeLessThanOrEqual(100_000);
    expect(first.vsize).toBeGreaterThan(99_500);
    expect(codes(first)).toContain('coins-left');
    const second = await vault.call('spend.consolidate', { feeRateSatPerVb: 1 });
    expect(inputSats(second)).toEqual(Array(350 - first.inputs.length).fill(30_000));
    expect(codes(second)).not.toContain('coins-left');
  });

  it('consolidates to one coin, and sweeps it', async () => {
    const vault = await treasury([50_000, 60_000, 70_000]);
    const review = await vault.call('spend.consolidate', { feeRateSatPerVb: 3 });
    expectRate((await vault.send(review)).rate, 3);
    await vault.mine();
    expect(await vault.coins()).toMatchObject([{ sats: 180_000 - review.feeSats, place: { branch: 'change' } }]);
    expectRate((await vault.send(await vault.pay('max'))).rate, 2);
    await vault.mine();
    expect(await vault.coins()).toEqual([]);
  });
});

describe('batches', () => {
  it('pays every kind of address, a URI and data, with the fee from one amount, as quoted', async () => {
    const vault = await treasury([3_000_000]);
    const addresses = [];
    for (const type of ['legacy', 'p2sh-segwit', 'bech32', 'bech32m']) addresses.push(await node.newAddress(type));
    const recipients = addresses.map((to, index) => ({ to, sats: 100_000 * (index + 1), paysFee: index === 0 }));
    recipients[3] = { to: `bitcoin:${addresses[3]}?amount=0.004&label=Printer` };
    const request = { recipients, feeRateSatPerVb: 7.5, dataHex: 'C0FFEE' };
    const quote = await vault.call('spend.quote', request);
    expect((await vault.call('payment.list')).payments).toEqual([]);

    const review = await vault.call('spend.create', request);
    expect(review).toMatchObject({ feeSats: quote.feeSats, vsize: quote.vsize });
    expect(review.outputs.find(({ address }) => address === addresses[3]).label).toBe('Printer');
    const { vout, rate } = await vault.send(review);
    expectRate(rate, 7.5);
    const got = addresses.map((address) =>
      toSats(vout.find(({ scriptPubKey }) => scriptPubKey.address === address).value),
    );
    expect(got).toEqual([100_000 - quote.feeSats, 200_000, 300_000, 400_000]);
    expect(vout.map(({ scriptPubKey }) => scriptPubKey.hex)).toContain('6a03c0ffee');

    const bad = { ...request, recipients: [recipients[0], { to: 'bcrt1qnotanaddress', sats: 5000 }] };
    await expect(vault.call('spend.create', bad)).rejects.toThrow(refusal('bad-address', { recipientIndex: 1 }));
  });
});

describe('stuck payments', () => {
  it("A3: goes down to the node's own minimums, and bumps from change at the very floor", async () => {
    const vault = await treasury([1_000_000]);
    await expect(vault.pay(300_000, { feeRateSatPerVb: 0.199 })).rejects.toThrow(
      refusal('fee-too-low', { minimumSatPerVb: 0.2 }),
    );
    const first = await vault.pay(300_000, { feeRateSatPerVb: 0.2 });
    const stuck = await vault.send(first);

    const { feeRateSatPerVb } = await app.call('spend.replacementFloor', { id: first.id });
    expect(feeRateSatPerVb).toBeCloseTo(0.4, 1);
    await expect(app.call('spend.bump', { id: first.id, feeRateSatPerVb: 0.39 })).rejects.toThrow(
      refusal('fee-too-low'),
    );
    const second = await app.call('spend.bump', { id: first.id, feeRateSatPerVb });
    expect(second).toMatchObject({ origin: 'bump', replaces: first.id, signedBy: [] });
    expect(paid(second)).toEqual(paid(first));
    expect(second.findings.find(({ code }) => code === 'replaces').message).toContain(first.id);
    expectRate((await vault.send(second)).rate, feeRateSatPerVb);
    expect(await node.rpc('getrawmempool')).not.toContain(stuck.txid);

    await vault.mine();
    expect([await statusOf(first), await statusOf(second)]).toEqual(['conflicted', 'confirmed']);
    for (const { id } of [first, second]) {
      await expect(app.call('spend.bump', { id, feeRateSatPerVb: 9 })).rejects.toThrow(refusal('not-replaceable'));
    }
  });

  it('A4: with no change, offers to reduce the payment, or adds a coin once there is one', async () => {
    const vault = await treasury([500_000]);
    const first = await vault.pay('max');
    const stuck = await vault.send(first);
    const faster = { id: first.id, feeRateSatPerVb: 10 };
    const reductionSats = 8 * first.vsize;
    await expect(app.call('spend.bump', faster)).rejects.toThrow(refusal('needs-reduction', { reductionSats }));
    const reduced = await app.call('spend.bump', { ...faster, reducePayment: true });
    expect(paid(reduced)[0].sats).toBe(paid(first)[0].sats - reductionSats);
    expect(codes(reduced)).toContain('payment-reduced');

    const funding = await node.fund(await vault.address(), 80_000);
    await node.rpc('generateblock', await node.newAddress(), [funding]);
    const added = await app.call('spend.bump', faster);
    expect(inputSats(added)).toEqual([80_000, 500_000]);
    expect(paid(added)).toEqual(paid(first));
    expect(await node.rpc('getrawmempool')).toContain(stuck.txid);
    expectRate((await vault.send(added)).rate, 10);
    expect((await vault.call('payment.list')).payments).toHaveLength(3);
  });

  it("cancels, outbidding the recipient's own child too", async () => {
    const vault = await treasury([1_000_000]);
    const first = await vault.pay(300_000);
    const { txid } = await vault.send(first);
    const inputs = [{ txid, vout: first.outputs.findIndex(({ role }) => role === 'payment') }];
    await node.miner('sendall', { recipients: [await node.newAddress()], fee_rate: 30, options: { inputs } });

    const { feeRateSatPerVb } = await app.call('spend.replacementFloor', { id: first.id });
    expect(feeRateSatPerVb).toBeGreaterThan(15);
    const undo = await app.call('spend.cancel', { id: first.id, feeRateSatPerVb });
    expect(undo.outputs).toMatchObject([{ role: 'change' }]);
    await vault.send(undo);
    await vault.mine();
    expect(await vault.coins()).toMatchObject([{ sats: 1_000_000 - undo.feeSats, confirmations: 1 }]);
  });

  it('lifts an incoming payment with a child, adding a coin when it is too small to pay', async () => {
    const vault = await treasury([900_000]);
    const txid = await node.miner('sendtoaddress', { address: await vault.address(), amount: '0.00002', fee_rate: 1 });
    await vault.sync();
    await expect(vault.call('spend.child', { txid, feeRateSatPerVb: 0.5 })).rejects.toThrow(refusal('fee-too-low'));
    const child = await vault.call('spend.child', { txid, feeRateSatPerVb: 20 });
    expect(inputSats(child)).toEqual([2000, 900_000]);
    expectRate((await vault.send(child)).familyRate, 20);
    await vault.mine();
    await expect(vault.call('spend.child', { txid, feeRateSatPerVb: 30 })).rejects.toThrow(refusal('not-in-mempool'));
  });

  it('spends its own unconfirmed change, at a rate that holds for parent and child together', async () => {
    const vault = await treasury([1_000_000]);
    const parent = await vault.pay(100_000, { feeRateSatPerVb: 1 });
    await vault.send(parent);
    expectRate((await vault.send(await vault.pay(100_000, { feeRateSatPerVb: 12 }))).familyRate, 12);

    const faster = await app.call('spend.bump', { id: parent.id, feeRateSatPerVb: 30 });
    expect(codes(faster)).toContain('evicts-descendants');
    await expect(vault.pay(100_000)).rejects.toThrow(refusal('insufficient-funds'));
  });
});

describe('time locks', () => {
  it("refuses the heir one block early, and lets the owners refresh once the heir's path is open", async () => {
    const inheritance = ([a, b, heir]) => `wsh(or_d(multi(2,${a},${b}),and_v(v:pk(${heir}),older(8))))`;
    const vault = await treasury([400_000, 300_000], inheritance);
    await expect(vault.call('spend.refresh', { feeRateSatPerVb: 2 })).rejects.toThrow(refusal('nothing-to-refresh'));
    await vault.mine(6);
    expect(await vault.call('coin.due')).toEqual({ count: 2, sats: 700_000, soonestInBlocks: 1 });
    await expect(vault.pay('max', { pathIndex: 1 })).rejects.toThrow(refusal('path-not-open', { inBlocks: 1 }));

    await vault.fund(50_000);
    const heirs = await vault.pay('max', { coins: [(await vault.coin(300_000)).outpoint] });
    expect(heirs.pathIndex).toBe(1);
    expectRate((await vault.send(heirs, [2])).rate, 2);
    const refreshed = await vault.call('spend.refresh', { feeRateSatPerVb: 2 });
    expect([refreshed.pathIndex, inputSats(refreshed)]).toEqual([0, [400_000]]);
    expectRate((await vault.send(refreshed)).rate, 2);
    await vault.mine();
    expect((await vault.call('coin.due')).count).toBe(0);
  });

  it('opens a path at its height, at its date, or after its seconds, when the node does', async () => {
    const { blocks, mediantime } = await node.rpc('getblockchaininfo');
    const locks = [`after(${blocks + 3})`, `after(${mediantime + 5000})`, `older(${2 ** 22 + 10})`];
    const vault = await treasury([100_000, 200_000, 300_000], ([owner, heir]) => {
      const [x, y, z] = locks.map((lock) => `and_v(v:pk(${heir}),${lock})`);
      return `tr(${owner},{${x},{${y},${z}}})`;
    });
    const spend = async (pathIndex, sats) =>
      vault.pay('max', { pathIndex, coins: [(await vault.coin(sats)).outpoint] });
    const { paths } = await vault.call('wallet.get');
    const [byHeight, byDate, byAge] = ['afterHeight', 'afterTime', 'olderSeconds'].map((lock) =>
      paths.findIndex((path) => path[lock] !== null),
    );
    await vault.mine();
    await expect(spend(byHeight, 100_000)).rejects.toThrow(refusal('path-not-open', { height: blocks + 3 }));
    await vault.mine();
    await vault.send(await spend(byHeight, 100_000), [1]);

    for (const path of [byDate, byAge]) await expect(spend(path, 200_000)).rejects.toThrow(refusal('path-not-open'));
    await node.rpc('setmocktime', Math.max(mediantime, Math.floor(Date.now() / 1000)) + 6000);
    await vault.mine(6);
    await vault.send(await spend(byDate, 200_000), [1]);
    await vault.send(await spend(byAge, 300_000), [1]);
  });
});
