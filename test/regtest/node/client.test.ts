import { inspect } from 'node:util';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { broadcast } from '../../../main/chain/core/broadcast';
import { Connection } from '../../../main/chain/core/connection';
import { endpointOf } from '../../../main/chain/core/endpoint';
import { feeEstimates } from '../../../main/chain/core/fees';
import { mempoolEntry, unspentOutputs } from '../../../main/chain/core/mempool';
import { codeOf } from '../../support/app';
import { btc, startBitcoind, toSats } from '../../support/bitcoind';
import { startRelay } from './servers';

let node;
let relay;
let bystander;
const connect = (options = {}, network = 'regtest') =>
  Connection.open(endpointOf({ port: relay.port, cookiePath: node.cookiePath }, network, {}), options);
const height = (connection, options?) => connection.call('getblockcount', [], z.number(), options);

/** Applies a fault to the next `count` requests for a method. */
function fault(method, act, count = 1) {
  let left = count;
  relay.fault = async (request) => {
    if (!request.asks(method) || left-- <= 0) return false;
    await act(request);
    return true;
  };
}

beforeAll(async () => {
  node = await startBitcoind({ args: ['-minrelaytxfee=0.000001', '-incrementalrelayfee=0.000002'], blocks: 120 });
  relay = await startRelay(node.port);
  bystander = await startRelay(node.port);
});
afterEach(() => {
  relay.reset();
  vi.unstubAllEnvs();
});
afterAll(() => Promise.all([relay.close(), bystander.close(), node.close()]));

describe("the library's traps", () => {
  test('HTTP_PROXY is not handed the password', async () => {
    for (const name of ['HTTP_PROXY', 'http_proxy']) vi.stubEnv(name, `http://127.0.0.1:${bystander.port}`);
    for (const name of ['NO_PROXY', 'no_proxy']) vi.stubEnv(name, '');
    expect(await height(await connect())).toBe(120);
    expect(bystander.seen).toEqual([]);
  });

  test.each([302, 307])('a %i redirect is not followed', async (status) => {
    const location = `http://127.0.0.1:${bystander.port}/`;
    fault('getblockchaininfo', ({ response }) => response.writeHead(status, { location }).end());
    expect(await codeOf(connect())).toBe('node-reply');
    expect(bystander.seen).toEqual([]);
  });

  test('every call reaches the wallet named, whatever is in its name', async () => {
    for (const name of ['a', 'a#b ?é']) await node.rpc('createwallet', { wallet_name: name, blank: true });
    const wallet = (await connect()).with({ wallet: 'a#b ?é' });
    expect(await wallet.call('getwalletinfo', [], z.any())).toMatchObject({ walletname: 'a#b ?é' });
    expect(await wallet.call('rescanblockchain', [119], z.any())).toMatchObject({ stop_height: 120 });
  });

  test('amounts arrive to the satoshi, though the node sends floats', async () => {
    const txid = await node.fund(await node.newAddress(), 29_000_000);
    const connection = await connect();
    const outputs = await unspentOutputs(connection, [`${txid}:0`, `${txid}:1`, `${txid}:2`], { mempool: true });
    expect([...outputs.values()].map(({ sats }) => sats)).toContain(29_000_000);
    expect(outputs.size).toBe(2);
    expect((await mempoolEntry(connection, txid)).feeSats).toBe(
      -toSats((await node.miner('gettransaction', txid)).fee),
    );
    expect(await mempoolEntry(connection, '00'.repeat(32))).toBeNull();
  });

  test('a long reply is read as a short one is, refusals included', async () => {
    const hash = await node.rpc('getblockhash', 1);
    const commands = [...Array(1500).fill(['getblockheader', hash]), ['getblockheader', '00'.repeat(32)]];
    const answers = await (await connect()).batch(commands);
    expect(answers[1499]).toEqual(await node.rpc('getblockheader', hash));
    expect(answers[1500]).toMatchObject({ code: 'node-refused', rpcCode: -5 });
  });

  test('printing a connection or its error shows no password', async () => {
    const endpoint = endpointOf({ port: relay.port, user: 'me', password: 'hunter2hunter2' }, 'regtest', {});
    const error = await Connection.open(endpoint).catch((failure) => failure);
    expect(error.code).toBe('node-auth');
    expect(inspect(error, { depth: 20 })).not.toMatch(/hunter2|bWU6aHVudGVy/);
    expect(inspect(await connect(), { depth: 20, showHidden: true })).not.toContain(node.cookiePath);
  });

  test.each([
    '<html>',
    '[]',
    '[{"result":1,"error":null}]',
    '{"result":1,"error":null}',
    '[{"id":"x","result":{},"error":null}]',
    '[{"error":{"code":"x"}}]',
  ])('the reply %s gives a coded error', async (text) => {
    fault('getblockchaininfo', ({ answer }) => answer(text));
    expect(await codeOf(connect())).toBe('node-reply');
  });
});

describe('S7: the chain is checked', () => {
  test.each(['mainnet', 'testnet', 'testnet4', 'signet'])(
    'a regtest node is refused on %s, naming both',
    async (network) => {
      const error = await connect({}, network).catch((failure) => failure);
      expect(error.code).toBe('wrong-network');
      expect(error.message).toContain(`is on regtest, and Quorate is on ${network}`);
      expect(relay.seen.map(({ method }) => method)).toEqual(['getblockchaininfo']);
    },
  );

  test('again after a break, before the call is repeated', async () => {
    const connection = await connect();
    relay.fault = async ({ asks, forward, answer, response }) =>
      asks('getblockcount') ? response.destroy() : answer((await forward()).text.replace('"regtest"', '"testnet4"'));
    await expect(height(connection)).rejects.toMatchObject({ code: 'wrong-network', details: { found: 'testnet4' } });
    expect(relay.calls('getblockcount')).toHaveLength(1);
  });
});

describe('N4: back-off', () => {
  const warmingUp = ({ answer }) => answer('[{"result":null,"error":{"code":-28,"message":"Loading block index"}}]');

  test.each([
    ['warming up', warmingUp],
    ['busy', ({ response }) => response.writeHead(503).end('Work queue depth exceeded')],
    ['cut off', ({ response }) => response.destroy()],
    [
      'cut off in mid-reply',
      ({ response }) => response.writeHead(200, { 'content-length': 99 }).write('[', () => response.destroy()),
    ],
  ])('a node that is %s is waited for', async (_, act) => {
    const connection = await connect();
    fault('getblockcount', act, 2);
    expect(await height(connection)).toBe(120);
    expect(relay.calls('getblockcount')).toHaveLength(3);
  });

  test('it is bounded, and a caller that can do without the node does not wait at all', async () => {
    fault('getblockchaininfo', ({ response }) => response.destroy(), Number.POSITIVE_INFINITY);
    expect(await codeOf(connect())).toBe('node-interrupted');
    expect(relay.seen).toHaveLength(6);
    fault('getblockchaininfo', warmingUp);
    expect(await codeOf(connect({ patient: false }))).toBe('node-starting');
  });

  test('a call that does work is not repeated after a break', async () => {
    fault('getblockcount', ({ response }) => response.destroy());
    expect(await codeOf(height(await connect(), { once: true }))).toBe('node-interrupted');
    expect(relay.calls('getblockcount')).toHaveLength(1);
  });

  test('a slow call times out, and can be cancelled', async () => {
    const slow = ['waitforblockheight', [999, 3000], z.any()];
    expect(await codeOf((await connect()).call(...slow, { timeoutMs: 50 }))).toBe('node-timeout');
    expect(relay.calls('waitforblockheight').length).toBeLessThanOrEqual(1);
    const connection = (await connect()).with({ signal: AbortSignal.timeout(20) });
    expect(await codeOf(connection.call(...slow))).toBe('cancelled');
  });
});

describe('A3: fees', () => {
  test("with no estimate there is none, and the minimums are the node's own", async () => {
    expect(await feeEstimates(await connect())).toEqual({
      estimates: [],
      minimumSatPerVb: 0.1,
      incrementalSatPerVb: 0.2,
    });
  });

  test('estimates are those of the node', async () => {
    const address = await node.newAddress();
    for (let block = 0; block < 12; block++) {
      for (let count = 0; count < 4; count++)
        await node.miner('sendtoaddress', { address, amount: '0.01', fee_rate: 7 });
      await node.mine();
    }
    const { feerate } = await node.rpc('estimatesmartfee', 2, 'economical');
    const { estimates } = await feeEstimates(await connect());
    expect(estimates[0]).toEqual({ blocks: 2, feeRateSatPerVb: toSats(feerate) / 1000 });
    expect(new Set(estimates.map(({ blocks }) => blocks)).size).toBe(estimates.length);
  });
});

describe('N6: broadcast', () => {
  async function signed({ feeSats = 1000, locktime = 0, coin = undefined } = {}) {
    const { txid, vout, amount } = coin ?? (await node.miner('listunspent'))[0];
    const outputs = { [await node.newAddress()]: btc(toSats(amount) - feeSats) };
    const unsigned = await node.rpc('createrawtransaction', [{ txid, vout }], outputs, locktime);
    const { hex } = await node.miner('signrawtransactionwithwallet', unsigned);
    return { hex, txid: (await node.rpc('decoderawtransaction', hex)).txid, outputCount: 1 };
  }
  const send = async (transaction) => broadcast(await connect(), transaction);

  test('a repeat is harmless, in the mempool and once mined', async () => {
    const transaction = await signed();
    await send(transaction);
    await send(transaction);
    expect(await node.rpc('getrawmempool')).toEqual([transaction.txid]);
    await node.mine();
    await send(transaction);
    expect(relay.calls('sendrawtransaction')).toHaveLength(1);
  });

  test.each([
    ['reply', 1, async ({ forward, response }) => (await forward()) && response.destroy()],
    ['request', 2, ({ response }) => response.destroy()],
  ])('when the %s is lost, it finds out and the transaction is sent', async (_, sends, act) => {
    const transaction = await signed();
    fault('sendrawtransaction', act);
    await send(transaction);
    expect(await node.rpc('getrawmempool')).toContain(transaction.txid);
    expect(relay.calls('sendrawtransaction')).toHaveLength(sends);
  });

  test('when it cannot find out, it says that the payment may have been sent', async () => {
    fault('sendrawtransaction', ({ response }) => response.destroy(), 2);
    expect(await codeOf(send(await signed()))).toBe('broadcast-unknown');
  });

  test('each refusal names its cause, and nothing is sent', async () => {
    expect(await codeOf(send(await signed({ feeSats: 1 })))).toBe('fee-too-low');
    expect(await codeOf(send(await signed({ locktime: 5000 })))).toBe('not-final');
    const [coin] = await node.miner('listunspent');
    const rival = await signed({ coin, feeSats: 900 });
    await node.rpc('sendrawtransaction', (await signed({ coin })).hex);
    expect(await codeOf(send(rival))).toBe('replacement-refused');
    await node.mine();
    expect(await codeOf(send(rival))).toBe('spent-input');
    expect(relay.calls('sendrawtransaction')).toEqual([]);
  });
});
