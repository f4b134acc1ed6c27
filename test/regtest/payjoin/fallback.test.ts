import { createServer } from 'node:http';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { psbtToBase64 } from '../../../main/bitcoin/psbt/serialize';
import { statedOutputs } from '../../../main/bitcoin/psbt/spent';
import { finalFields, finalOf, witnessUtxoField } from '../../../main/bitcoin/psbt/values';
import { fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { startApp } from '../../support/app';
import { btc, startBitcoind } from '../../support/bitcoind';
import { refusal } from '../../support/refusals';
import { treasuries } from '../spend/treasury';

let node;
let app;
let shop;
beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: node.env });
  shop = await (await treasuries(node))(app, [1_000_000, 2_000_000]);
});
afterAll(async () => {
  await app?.close();
  await node?.close();
});

const listen = (through, signingSeconds) =>
  through.call('payjoin.listen', { wallet: shop.wallet, sats: 250_000, signingSeconds, fallbackSeconds: 3600 });
const post = ({ port }, body) => fetch(`http://127.0.0.1:${port}/?v=1`, { method: 'POST', body });
const mempool = () => node.rpc('getrawmempool');
const heldCoins = async () => (await shop.coins()).filter(({ heldBy }) => heldBy);

async function coreOriginal({ uri }, inputs = []) {
  const outputs = [{ [/^bitcoin:(\w+)/.exec(uri)[1]]: btc(250_000) }];
  const options = { fee_rate: 3, minconf: 1 };
  const { psbt } = await node.miner('walletcreatefundedpsbt', {
    inputs,
    outputs,
    options,
    ...(await node.psbtVersion0()),
  });
  return (await node.miner('walletprocesspsbt', { psbt, bip32derivs: false })).psbt;
}

/** A process listens, another signs, and the first replies and ends. */
async function answered(shell = 'cli') {
  const listener = await startApp({ env: node.env, home: app.home, shell });
  const invoice = await listen(listener, 600);
  const original = await coreOriginal(invoice);
  const reply = post(invoice, original);
  const id = await vi.waitUntil(async () => (await listener.call('payjoin.status', {})).paymentId, { timeout: 60_000 });
  await shop.sign(await app.call('payment.show', { id }));
  const proposal = await (await reply).text();
  await listener.close();
  return { id, proposal, tx: (await node.rpc('decodepsbt', original)).tx };
}

async function syncLater(seconds) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + seconds * 1000, shouldAdvanceTime: true });
  await shop.sync().finally(() => vi.useRealTimers());
}

describe('a payjoin that outlives the process which answered it', () => {
  it("broadcasts the sender's original at the first sync after its time, and frees our coin", async () => {
    const { id, tx } = await answered();
    await expect(app.call('spend.cancel', { id, feeRateSatPerVb: 50 })).rejects.toThrow(refusal('not-replaceable'));
    await syncLater(3000);
    expect(await mempool()).toEqual([]);
    await syncLater(3600);
    expect(await mempool()).toEqual([tx.txid]);
    expect(await heldCoins()).toEqual([]);
    await shop.mine();
  });

  it('leaves a payjoin that the sender has finished, which a window answered and a terminal signed', async () => {
    const { id, proposal } = await answered('browser');
    const txid = await node.rpc('sendrawtransaction', (await node.miner('walletprocesspsbt', { psbt: proposal })).hex);
    await syncLater(3600);
    expect(await mempool()).toEqual([txid]);
    await node.mine();
    await syncLater(3600);
    expect((await app.call('payment.show', { id })).status).toBe('confirmed');
  });

  it('says so when the sender has spent its coins elsewhere', async () => {
    const { id, tx } = await answered();
    const inputs = tx.vin.map(({ txid, vout }) => ({ txid, vout }));
    await node.miner('sendall', { recipients: [await node.newAddress()], fee_rate: 2, options: { inputs } });
    await node.mine();
    await syncLater(3600);
    const { findings } = await app.call('payment.show', { id });
    expect(findings.map(({ code }) => code)).toContain('payjoin-unpaid');
  });

  it.each([
    [1000, 'void'],
    [250_000, 'paid'],
  ])('calls a replacement by the sender that gives %i of 250,000 sats %s', async (sats, outcome) => {
    await shop.fund(1_500_000);
    await shop.mine();
    const { id, tx } = await answered();
    const inputs = tx.vin.map(({ txid, vout }) => ({ txid, vout }));
    const { address } = tx.vout.find(({ value }) => Math.round(value * 1e8) === 250_000).scriptPubKey;
    const recipients = [{ [address]: btc(sats) }, await node.newAddress()];
    await node.miner('sendall', { recipients, fee_rate: 2, options: { inputs } });
    await shop.mine();
    expect((await app.call('payment.show', { id })).outcome).toBe(outcome);
  });

  it('sends an original again that the node has dropped', async () => {
    await shop.fund(1_500_000);
    await shop.mine();
    const { tx } = await answered();
    await syncLater(3600);
    expect(await mempool()).toEqual([tx.txid]);
    // The node looks for what has expired when it takes a new transaction.
    await node.rpc('setmocktime', Math.floor(Date.now() / 1000) + 15 * 86_400);
    const outputs = [{ [await node.newAddress()]: btc(10_000) }];
    const { txid } = await node.miner('send', { outputs, fee_rate: 2, options: { minconf: 1 } });
    await node.rpc('setmocktime', 0);
    expect(await mempool()).toEqual([txid]);
    await shop.sync();
    expect(await mempool()).toContain(tx.txid);
    await shop.mine();
  });
});

describe("a sender's word for its coins", () => {
  it('is held against the node, since a legacy signature does not cover the amount', async () => {
    const txid = await node.fund(await node.newAddress('legacy'), 900_000);
    await node.mine();
    const invoice = await listen(app, 1);
    const { vout } = (await node.miner('listunspent')).find((coin) => coin.txid === txid && coin.amount === 0.009);
    const psbt = parsePsbt(fromBase64(await coreOriginal(invoice, [{ txid, vout }])));
    const { script, sats } = statedOutputs(psbt)[0].output;
    psbt.inputs[0] = [witnessUtxoField({ script, sats: sats + 40_000 }), ...finalFields(finalOf(psbt.inputs[0]))];
    const answer = await (await post(invoice, psbtToBase64(psbt))).json();
    expect(answer).toMatchObject({ errorCode: 'original-psbt-rejected' });
  });
});

describe('a receiver that gives up', () => {
  it('is noticed to have broadcast the original', async () => {
    const server = createServer(async (_request, response) => {
      await node.rpc('sendrawtransaction', (await node.rpc('finalizepsbt', original.psbt)).hex);
      response.writeHead(503).end('{"errorCode":"unavailable"}');
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const to = `bitcoin:${await node.newAddress()}?amount=0.001&pj=http://127.0.0.1:${server.address().port}/`;
    const original = await shop.sign(await shop.call('spend.create', { recipients: [{ to }], feeRateSatPerVb: 2 }));
    await expect(app.call('payjoin.send', { id: original.id })).rejects.toThrow(/payment is made/);
    server.close();
  });
});
