import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { splitBlock } from '../../../main/bitcoin/transaction/block';
import { readRawTransactions } from '../../../main/services/sync/raw-transactions';
import { receiveEach } from '../../bench/chain';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { startRelay } from '../node/servers';
import { newTreasury, viewOf } from './treasury';

/** Two blocks of a hundred, and one of ten. */
const AMOUNTS = Array.from({ length: 210 }, (_, at) => (at === 150 ? 0x123456 : 10_000 + at));
const TOTAL = AMOUNTS.reduce((sum, sats) => sum + sats);

let node;
let relay;
let quorate;
let treasury;
let coins;
let wallet;

beforeAll(async () => {
  node = await startBitcoind({ args: ['-txindex'] });
  relay = await startRelay(node.port);
  quorate = await startApp({ env: { ...node.env, BITCOIN_RPC_PORT: String(relay.port) } });
  treasury = await newTreasury(node);
  coins = await receiveEach(node, treasury.descriptor, AMOUNTS);
});
afterEach(async () => {
  relay.reset();
  if (wallet) await quorate.call('wallet.delete', { wallet });
  wallet = undefined;
});
afterAll(() => Promise.all([quorate.close(), relay.close(), node.close()]));

async function firstSync() {
  wallet = await treasury.importInto(quorate);
  return viewOf(quorate, wallet).sync();
}

async function expectNodesBytes() {
  const txids = coins.map(({ txid }) => txid);
  const stored = await quorate.app.store.read((reader) => readRawTransactions(reader, wallet, txids));
  for (const txid of txids) {
    expect(Buffer.from(stored.get(txid)).toString('hex')).toBe(await node.rpc('getrawtransaction', txid));
  }
}

test('a block that is full of the wallet’s transactions is fetched whole, and a payment can spend them', async () => {
  expect((await firstSync()).confirmedSats).toBe(TOTAL);
  expect([relay.calls('getblock').length, relay.calls('gettransaction').length]).toEqual([2, 10]);
  await expectNodesBytes();

  quorate = await quorate.restart();
  const recipients = [{ to: await node.newAddress(), sats: 'max' }];
  const { psbt, findings } = await quorate.call('spend.create', { wallet, recipients, feeRateSatPerVb: 2 });
  expect(findings.map(({ code }) => code)).not.toContain('unproven-amount');
  const { inputs } = await node.rpc('decodepsbt', psbt);
  expect(new Set(inputs.map((input) => input.non_witness_utxo.txid))).toEqual(new Set(coins.map(({ txid }) => txid)));
});

const error = { code: -1, message: 'Block not available (pruned data)' };
test.each([
  ['has pruned', ({ calls, answer }) => answer(JSON.stringify(calls.map(({ id }) => ({ id, result: null, error }))))],
  ['may not give', ({ answer }) => answer('', 403)],
])('a block that the node %s is asked for by its transactions', async (_, refuse) => {
  relay.fault = (request) => request.asks('getblock') && refuse(request);
  expect((await firstSync()).confirmedSats).toBe(TOTAL);
  expect(relay.calls('gettransaction')).toHaveLength(AMOUNTS.length);
  await expectNodesBytes();
});

test.each([
  ['another amount', (text) => text.replace('5634120000000000', '5634120100000000')],
  ['its end cut off', (text) => text.replace(/\w{40}","error"/, '","error"')],
])('a block with %s is refused, and changes nothing', async (_, falsify) => {
  relay.fault = async ({ asks, forward, answer }) => asks('getblock') && answer(falsify((await forward()).text));
  expect(await codeOf(firstSync())).toBe('node-reply');
  expect(await viewOf(quorate, wallet).history()).toEqual([]);
  relay.reset();
  expect((await viewOf(quorate, wallet).sync()).confirmedSats).toBe(TOTAL);
});

test('a block is split where the node splits it, with witnesses and without', async () => {
  await node.rpc('createwallet', 'every-type');
  const core = node.wallet('every-type');
  for (const type of ['legacy', 'p2sh-segwit', 'bech32', 'bech32m']) {
    const address = await core('getnewaddress', '', type);
    const txid = await node.fund(address, 100_000);
    const { vout } = await node.rpc('getrawtransaction', txid, true);
    const inputs = [{ txid, vout: vout.findIndex(({ scriptPubKey }) => scriptPubKey.address === address) }];
    await node.rpc('syncwithvalidationinterfacequeue');
    await core('sendall', { recipients: [await node.newAddress()], options: { inputs } });
  }
  const [hash] = await node.mine();
  const { tx } = await node.rpc('getblock', hash, 2);
  expect(new Set(tx.map(({ txid, hash: wtxid }) => txid === wtxid)).size).toBe(2);
  const split = splitBlock(Buffer.from(await node.rpc('getblock', hash, 0), 'hex'));
  expect(split.map((bytes) => bytes.toString('hex'))).toEqual(tx.map(({ hex }) => hex));
});
