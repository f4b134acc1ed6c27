import { afterAll, beforeAll, expect, test } from 'vitest';
import { openSource } from '../../../main/services/node/connection';
import { readDeparted } from '../../../main/services/sync/departed';
import { readRawTransactions } from '../../../main/services/sync/raw-transactions';
import { codeOf } from '../../support/app';
import { startEverySource } from './every-source';
import { newTreasury, viewOf } from './treasury';

let stage;
let node;
let treasury;
let stranger;
let seen;
const views = [];

beforeAll(async () => {
  stage = await startEverySource();
  node = stage.node;
  treasury = await newTreasury(node);
  stranger = await node.newAddress();
  for (const [name, quorate] of await stage.apps()) {
    const wallet = await treasury.importInto(quorate);
    views.push({ name, quorate, wallet, ...viewOf(quorate, wallet) });
  }
});
afterAll(() => stage.close());

const byTxid = (a, b) => a.txid.localeCompare(b.txid);

async function stateOf({ quorate, wallet, sync, coins, history }) {
  const { height, confirmedSats, unconfirmedSats, immatureSats, scan, problem } = await sync();
  const departed = await quorate.app.store.read(async (reader) => {
    const records = [...(await readDeparted(reader, wallet)).values()];
    const raw = await readRawTransactions(
      reader,
      wallet,
      records.map(({ txid }) => txid),
    );
    return records.map(({ txid, ruledOutAt }) => ({ txid, ruledOut: ruledOutAt !== null, kept: raw.has(txid) }));
  });
  // When an unconfirmed transaction was first seen, and so its place among the others, is each source's own.
  const entries = (await history()).map((entry) => (entry.height ? entry : { ...entry, time: 0, balanceAfterSats: 0 }));
  return {
    balance: { height, confirmedSats, unconfirmedSats, immatureSats, scan, problem },
    coins: (await coins()).map(({ outpoint, sats, confirmations, address }) => ({
      outpoint,
      sats,
      confirmations,
      address,
    })),
    mined: entries.filter((entry) => entry.height),
    waiting: entries.filter((entry) => !entry.height).sort(byTxid),
    departed: departed.sort(byTxid),
  };
}

/** Syncs through every source, and demands the same of all. */
async function agreed(confirmedSats: number, unconfirmedSats: number) {
  await stage.settle();
  const states = await Promise.all(views.map(stateOf));
  for (const [at, state] of states.entries()) expect(state, views[at].name).toEqual(states[0]);
  [seen] = states;
  expect(seen.balance).toMatchObject({ confirmedSats, unconfirmedSats, scan: 'done', problem: null });
  return seen;
}

const departure = (txid) => seen.departed.find((each) => each.txid === txid);

test('receipts are unconfirmed, and then confirmed', async () => {
  await agreed(0, 0);
  await node.fund(await treasury.receive(0), 1_000_000);
  await node.fundMany([
    [await treasury.receive(1), 200_000],
    [await treasury.receive(40), 30_000],
  ]);
  await agreed(0, 1_230_000);
  await node.mine(2);
  expect((await agreed(1_230_000, 0)).mined.map(({ confirmations }) => confirmations)).toEqual([2, 2]);
});

test('a payment and its child show their payees and fees, even with change far beyond the gap of a server', async () => {
  const coin = (sats) => seen.coins.filter((each) => each.sats === sats);
  const parent = await treasury.spend(coin(1_000_000), [
    [stranger, 400_000],
    [await treasury.change(0), 599_000],
  ]);
  const child = await treasury.spend([{ outpoint: `${parent}:1` }], [[await treasury.change(700), 598_500]]);
  expect((await agreed(230_000, 598_500)).waiting).toMatchObject(
    [
      { txid: parent, kind: 'sent', feeSats: 1000, addresses: [stranger] },
      { txid: child, kind: 'self', feeSats: 500 },
    ].sort(byTxid),
  );
  await node.mine();
  expect((await agreed(828_500, 0)).mined.slice(0, 2).map(({ txid }) => txid)).toEqual([child, parent]);
});

test('a second output of a known transaction is found once the search reaches it', async () => {
  await node.fundMany([
    [await treasury.receive(41), 100_000],
    [await treasury.receive(230), 2000],
  ]);
  await node.mine();
  await stage.settle();
  await Promise.all(views.map(({ sync }) => sync()));
  await node.fund(await treasury.receive(135), 3000);
  await node.mine();
  await agreed(933_500, 0);
});

test('a receipt that is replaced departs, and is ruled out only once the other is mined', async () => {
  // Block filters can prove it only while the stranger's earlier transaction has an unspent output, as ours is here.
  const [{ txid: earlier }] = seen.mined;
  const inputs = (await node.miner('listunspent'))
    .filter(({ txid }) => txid === earlier)
    .map(({ txid, vout }) => ({ txid, vout }));
  const outputs = { [await treasury.receive(2)]: '0.0005' };
  const { txid: first } = await node.miner('send', { outputs, options: { inputs } });
  await agreed(933_500, 50_000);
  await node.miner('bumpfee', first);
  await agreed(933_500, 50_000);
  expect(departure(first)).toEqual({ txid: first, ruledOut: false, kept: true });
  await node.mine();
  expect((await agreed(983_500, 0)).departed).toEqual([{ txid: first, ruledOut: true, kept: true }]);
});

test('a reorganisation unconfirms a receipt, which then confirms at the same height in another block', async () => {
  const txid = await node.fund(await treasury.receive(3), 6500);
  const [block] = await node.mine();
  await agreed(990_000, 0);
  await node.rpc('invalidateblock', block);
  const [empty] = [await node.rpc('generateblock', stranger, []), await node.rpc('generateblock', stranger, [])];
  await agreed(983_500, 6500);
  await node.mine();
  await agreed(990_000, 0);

  await node.rpc('invalidateblock', empty.hash);
  for (const txids of [[], [], [txid], []]) await node.rpc('generateblock', await node.newAddress(), txids);
  expect((await agreed(990_000, 0)).mined[0]).toMatchObject({ txid, confirmations: 2 });
});

test('a reorganisation that takes mined coins away takes them from the balance', async () => {
  const { hash } = await node.rpc('generateblock', await treasury.receive(4), []);
  const { balance, mined } = await agreed(990_000, 0);
  expect(balance.immatureSats).toBe(5_000_000_000);
  await node.rpc('invalidateblock', hash);
  await node.mine(2);
  expect((await agreed(990_000, 0)).balance.immatureSats).toBe(0);
  expect(departure(mined[0].txid)).toMatchObject({ kept: true });
});

test('each source broadcasts, takes a repeat for success, and names a refusal', async () => {
  let [coin] = seen.coins.filter(({ sats }) => sats === 598_500);
  let total = 990_000;
  for (const { name, quorate } of views) {
    const signed = async (feeSats) => {
      const hex = await treasury.sign([coin], [[await treasury.change(1), coin.sats - feeSats]]);
      return { hex, txid: (await node.rpc('decoderawtransaction', hex)).txid, outputCount: 1 };
    };
    const [cheap, payment, rival] = [await signed(1), await signed(1000), await signed(999)];
    const send = async (transaction) => codeOf((await openSource(quorate.app)).broadcast(transaction));
    expect(await send(cheap), name).toBe('fee-too-low');
    expect([await send(payment), await send(payment), await send(rival)], name).toEqual([
      'no error',
      'no error',
      'replacement-refused',
    ]);
    expect(await node.rpc('getrawmempool')).toEqual([payment.txid]);
    await node.mine();
    await stage.settle();
    expect([await send(payment), await send(rival)], name).toEqual(['no error', 'spent-input']);
    coin = { outpoint: `${payment.txid}:0`, sats: coin.sats - 1000 };
    total -= 1000;
  }
  await agreed(total, 0);
});

test("each source gives the node's least fee, and invents no estimate", async () => {
  const minimumSatPerVb = Math.round((await node.rpc('getmempoolinfo')).minrelaytxfee * 1e8) / 1000;
  const { feerate } = await node.rpc('estimatesmartfee', 2);
  for (const { name, quorate } of views) {
    const fees = await quorate.call('node.fees', {});
    expect([fees.minimumSatPerVb, fees.estimates.length > 0], name).toEqual([minimumSatPerVb, feerate !== undefined]);
  }
});

test('a node that is searched through its filters is never told an xpub', () => {
  expect(stage.walletless.calls('scanblocks').length).toBeGreaterThan(0);
  expect(JSON.stringify(stage.walletless.seen)).not.toContain('tpub');
});
