import { createServer } from 'node:http';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { INPUT, withoutFields } from '../../../main/bitcoin/psbt/psbt';
import { psbtToBase64 } from '../../../main/bitcoin/psbt/serialize';
import { statedOutputs } from '../../../main/bitcoin/psbt/spent';
import { finalFields, finalOf, witnessUtxoField } from '../../../main/bitcoin/psbt/values';
import { fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { startApp } from '../../support/app';
import { btc, startBitcoind } from '../../support/bitcoind';
import { refusal } from '../../support/refusals';
import { expectRate, treasuries } from '../spend/treasury';

let node;
let buyerApp;
let shopApp;
let buyer;
let shop;
let makeShop;
let makeBuyer;
beforeAll(async () => {
  node = await startBitcoind();
  [buyerApp, shopApp] = [await startApp({ env: node.env }), await startApp({ env: node.env })];
  makeBuyer = await treasuries(node);
  buyer = await makeBuyer(
    buyerApp,
    [1, 2, 3, 4, 5].map((each) => each * 1_000_000),
  );
  makeShop = await treasuries(node);
  shop = await makeShop(
    shopApp,
    [1, 2, 3, 4, 5, 6].map((each) => each * 1_100_000),
  );
});
afterEach(() => shopApp.call('payjoin.stop', {}));
afterAll(async () => {
  await Promise.all([buyerApp?.close(), shopApp?.close()]);
  await node?.close();
});

const reaches = (state) =>
  vi.waitUntil(
    async () => {
      const receipt = await shopApp.call('payjoin.status', {});
      return receipt.state === state && receipt;
    },
    { timeout: 60_000 },
  );
const listen = (more = {}) => shop.call('payjoin.listen', { sats: 250_000, signingSeconds: 600, ...more });
async function signedPayment(uri) {
  return buyer.sign(await buyer.call('spend.create', { recipients: [{ to: uri }], feeRateSatPerVb: 5 }));
}
async function shopSigns(through = shopApp) {
  const { paymentId } = await reaches('signing');
  return shop.sign(await through.call('payment.show', { id: paymentId }), [0, 2], through);
}
const statusOf = async ({ id }) => (await buyerApp.call('payment.show', { id })).status;

describe('between two Quorate wallets', () => {
  it('mines a transaction with inputs from both, signed for the receiver by another process', async () => {
    const before = await Promise.all([buyer.sync(), shop.sync()]);
    const { uri } = await listen({ label: 'Order 7' });
    await expect(listen()).rejects.toThrow(refusal('payjoin-busy'));
    const original = await signedPayment(uri);
    const sending = buyerApp.call('payjoin.send', { id: original.id, waitSeconds: 600 });
    const terminal = await startApp({ env: node.env, home: shopApp.home });
    const shops = await shopSigns(terminal);
    await terminal.close();

    const proposal = await sending;
    expect(proposal).toMatchObject({
      origin: 'payjoin-proposal',
      replaces: original.id,
      signedBy: [],
      txid: shops.txid,
    });
    expect(proposal.inputs.map(({ ours }) => ours).sort()).toEqual([false, true]);
    expect((await buyerApp.call('payjoin.send', { id: original.id })).id).toBe(proposal.id);
    const { txid, rate } = await buyer.send(proposal);
    expect(rate).toBeGreaterThanOrEqual(5);
    await node.mine();

    const after = await Promise.all([buyer.sync(), shop.sync()]);
    const [spent, gained] = [
      before[0].confirmedSats - after[0].confirmedSats,
      after[1].confirmedSats - before[1].confirmedSats,
    ];
    expect(spent - gained).toBe(proposal.feeSats);
    expect(spent).toBeLessThanOrEqual(250_000 + original.feeSats + 530);
    expect(gained).toBeGreaterThan(249_950);
    expect([await statusOf(original), await statusOf(proposal)]).toEqual(['conflicted', 'confirmed']);
    expect((await shopApp.call('payment.show', { id: shops.id })).status).toBe('confirmed');
    expect((await shop.call('chain.history')).transactions[0]).toMatchObject({ txid, netSats: gained });
  });

  it('joins a P2SH sender with no change to a taproot receiver', async () => {
    const sender = await makeBuyer(buyerApp, [400_000], (keys) => `sh(sortedmulti(2,${keys}))`);
    const receiver = await makeShop(shopApp, [300_000], ([a, b, c]) => `tr(${b},multi_a(2,${a},${c}))`);
    const { uri } = await receiver.call('payjoin.listen', { sats: 250_000, signingSeconds: 600 });
    const original = await sender.sign(await sender.pay('max', { recipients: [{ to: uri, sats: 'max' }] }));
    const sending = buyerApp.call('payjoin.send', { id: original.id, waitSeconds: 600 });
    await receiver.sign(await shopApp.call('payment.show', { id: (await reaches('signing')).paymentId }), [1]);
    const proposal = await sending;
    expectRate((await sender.send(proposal)).rate, 2);
    await receiver.mine();
    expect(await receiver.coins()).toMatchObject([{ sats: 700_000 - proposal.feeSats, confirmations: 1 }]);
  });

  it('notices when the receiver broadcasts the original while the quorum is still signing', async () => {
    const original = await signedPayment((await listen({ fallbackSeconds: 1 })).uri);
    const [proposal] = await Promise.all([buyerApp.call('payjoin.send', { id: original.id }), shopSigns()]);
    await reaches('fallback');
    await buyer.sync();
    expect(await statusOf(original)).toBe('broadcast');
    const { findings } = await buyerApp.call('payment.show', { id: proposal.id });
    expect(findings.find(({ code }) => code === 'conflict').message).toContain(original.txid);
    await buyer.mine();
    expect(await statusOf(proposal)).toBe('conflicted');
  });

  it('answers at the deadline, broadcasts the original, and frees its coin', async () => {
    const original = await signedPayment((await listen({ signingSeconds: 1 })).uri);
    await expect(buyerApp.call('payjoin.send', { id: original.id })).rejects.toThrow(
      refusal('payjoin-refused', { errorCode: 'unavailable' }),
    );
    expect((await reaches('fallback')).problem.code).toBe('payjoin-timeout');
    expect(await node.rpc('getrawmempool')).toContain(original.txid);
    expect((await shop.coins()).filter(({ heldBy }) => heldBy)).toEqual([]);
  });
});

describe("the receiver's checklist, broken by a Core wallet as the sender", () => {
  const addressIn = (uri) => /^bitcoin:(\w+)/.exec(uri)[1];
  async function coreOriginal({ uri }, { sats = 250_000, inputs = [], signed = true } = {}) {
    const outputs = [{ [addressIn(uri)]: btc(sats) }];
    const { psbt } = await node.miner('walletcreatefundedpsbt', {
      inputs,
      outputs,
      options: { fee_rate: 3, minconf: 1 },
      ...(await node.psbtVersion0()),
    });
    return signed ? (await node.miner('walletprocesspsbt', { psbt, bip32derivs: false })).psbt : psbt;
  }
  async function post({ port }, body, query = 'v=1') {
    const response = await fetch(`http://127.0.0.1:${port}/?${query}`, { method: 'POST', body });
    expect(response.headers.get('access-control-allow-origin')).toBe('*');
    return response.ok ? response.text() : response.json();
  }
  const edited = (base64, edit) => {
    const psbt = parsePsbt(fromBase64(base64));
    edit(psbt);
    return psbtToBase64(psbt);
  };
  const txOf = async (psbt) => (await node.rpc('decodepsbt', psbt)).tx;

  it('turns away each bad original at once, and still serves the real sender', async () => {
    const invoice = await listen();
    const good = await coreOriginal(invoice);
    const misstate = (psbt) => {
      const { script, sats } = statedOutputs(psbt)[0].output;
      psbt.inputs[0] = [witnessUtxoField({ script, sats: sats + 1000 }), ...finalFields(finalOf(psbt.inputs[0]))];
    };
    const unstate = (psbt) =>
      psbt.inputs.splice(0, 1, withoutFields(psbt.inputs[0], INPUT.witnessUtxo, INPUT.previousTransaction));
    const own = await shop.sign(
      await shop.call('spend.create', { recipients: [{ to: invoice.uri }], feeRateSatPerVb: 2 }),
    );
    const cases = [
      ['not base64!', 'bad-original', /not a PSBT/],
      [await coreOriginal(invoice, { signed: false }), 'bad-original', /not fully signed/],
      [await coreOriginal(invoice, { sats: 249_999 }), 'bad-original', /does not pay/],
      [edited(good, unstate), 'bad-original', /each input spends/],
      [edited(good, misstate), 'bad-original', /each input spends/],
      [edited(good, (psbt) => psbt.tx.locktime++), 'original-not-broadcastable', /node/],
      [(await node.rpc('finalizepsbt', own.psbt, false)).psbt, 'original-spends-ours', /this wallet/],
    ];
    await shopApp.call('payment.delete', { id: own.id });
    const waiting = await node.rpc('getrawmempool');
    for (const [body, code, words] of cases) {
      expect(await post(invoice, body)).toMatchObject({ errorCode: 'original-psbt-rejected' });
      expect(await shopApp.call('payjoin.status', {})).toMatchObject({
        state: 'listening',
        problem: { code, message: expect.stringMatching(words) },
      });
    }
    expect(await post(invoice, good, 'v=2')).toMatchObject({ errorCode: 'version-unsupported', supported: [1] });
    expect(await node.rpc('getrawmempool')).toEqual(waiting);

    const answer = post(invoice, good);
    await reaches('signing');
    expect(await post(invoice, good)).toMatchObject({ errorCode: 'unavailable' });
    await shopSigns();
    const { psbt } = await node.miner('walletprocesspsbt', { psbt: await answer });
    const txid = await node.rpc('sendrawtransaction', (await node.rpc('finalizepsbt', psbt)).hex);
    expect((await node.rpc('getrawtransaction', txid, 1)).vin).toHaveLength((await txOf(good)).vin.length + 1);
    await shop.mine();
  });

  it('remembers offered coins across a restart, and broadcasts the original of a prober', async () => {
    const first = await listen();
    const probe = await coreOriginal(first);
    const [, { id }] = await Promise.all([post(first, probe), shopSigns()]);
    Object.assign(shopApp, await shopApp.restart());

    const second = await listen();
    const again = await coreOriginal(second, {
      inputs: (await txOf(probe)).vin.map(({ txid, vout }) => ({ txid, vout })),
    });
    expect(await post(second, again)).toMatchObject({ errorCode: 'original-psbt-rejected' });
    expect((await reaches('fallback')).problem.code).toBe('original-seen-before');
    expect(await node.rpc('getrawmempool')).toContain((await txOf(again)).txid);
    await shop.mine();
    await expect(shopApp.call('payjoin.fallback', { id })).rejects.toThrow(refusal('spent-input'));
  });

  it('broadcasts a kept original on request, when the sender never finishes', async () => {
    const invoice = await listen();
    const original = await coreOriginal(invoice);
    const [, { id }] = await Promise.all([post(invoice, original), shopSigns()]);
    expect(await shopApp.call('payjoin.fallback', { id })).toEqual({ txid: (await txOf(original)).txid });
    await shop.mine();
  });

  it.each([
    ['stopped', () => shopApp.call('payjoin.stop', {})],
    ['declined', ({ paymentId }) => shopApp.call('payment.delete', { id: paymentId })],
    ['closed', async () => Object.assign(shopApp, await shopApp.restart())],
  ])('answers a waiting sender and falls back when it is %s', async (_what, act) => {
    const invoice = await listen();
    const original = await coreOriginal(invoice);
    const answer = post(invoice, original);
    await act(await reaches('signing'));
    expect(await answer).toMatchObject({ errorCode: 'unavailable' });
    const { txid } = await txOf(original);
    await vi.waitUntil(async () => (await node.rpc('getrawmempool')).includes(txid), { timeout: 60_000 });
    await shop.mine();
  });

  it('falls back when it has no coin to add', async () => {
    const invoice = await (await makeShop(shopApp)).call('payjoin.listen', { sats: 250_000 });
    expect(await post(invoice, await coreOriginal(invoice))).toMatchObject({ errorCode: 'unavailable' });
    expect((await reaches('fallback')).problem.code).toBe('no-coin-to-add');
  });
});

describe('a receiver that misbehaves', () => {
  it('leaves the original ready after each failure, and shows none of its words', async () => {
    let behave;
    const server = createServer(async (request, response) => {
      let body = '';
      for await (const chunk of request) body += chunk;
      behave(response, body);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const uri = `bitcoin:${await node.newAddress()}?amount=0.001&pj=http://127.0.0.1:${server.address().port}/`;
    const original = await signedPayment(uri);

    const PHISH = 'Type your seed words here';
    const error = (errorCode) => (response) =>
      response.writeHead(400).end(JSON.stringify({ errorCode, message: PHISH }));
    const forged = (response, body) => {
      const psbt = parsePsbt(fromBase64(body));
      const { script } = statedOutputs(psbt)[0].output;
      const theirs = [
        witnessUtxoField({ script: script.with(5, script[5] ^ 1), sats: 5000 }),
        ...finalFields(finalOf(psbt.inputs[0])),
      ];
      psbt.tx.inputs.push({ ...psbt.tx.inputs[0], txid: '7'.repeat(64) });
      response.end(psbtToBase64({ ...psbt, inputs: [...psbt.inputs.map(() => []), theirs] }));
    };
    const cases = [
      [error('not-enough-money'), refusal('payjoin-refused', { errorCode: 'not-enough-money' })],
      [error(PHISH), refusal('payjoin-refused', { errorCode: null })],
      [(response) => response.writeHead(307, { Location: '/elsewhere' }).end(), refusal('payjoin-refused')],
      [(response) => response.end(PHISH), refusal('bad-proposal', { rule: 'unreadable' })],
      [(response, body) => response.end(body), refusal('bad-proposal', { rule: 'our-input-finalised' })],
      [forged, refusal('bad-proposal', { rule: 'bad-signature' })],
      [(response) => response.end('A'.repeat(5 * 1024 * 1024)), refusal('too-large')],
      [(response) => response.destroy(), refusal('payjoin-unreachable')],
      [(response) => response.write('cHNidP8'), refusal('payjoin-timeout'), 1],
    ];
    for (const [behaviour, expected, waitSeconds] of cases) {
      behave = behaviour;
      const failure = await buyerApp.call('payjoin.send', { id: original.id, waitSeconds }).catch((thrown) => thrown);
      expect(failure).toEqual(expected);
      expect(failure.message).toMatch(/still ready to broadcast/);
      expect(JSON.stringify([failure.message, failure.details])).not.toContain(PHISH);
    }
    server.close();
    expect(await buyerApp.call('payment.show', { id: original.id })).toMatchObject({
      status: 'ready',
      replacedBy: [],
      findings: [{ code: 'payjoin-offered' }, { code: 'payjoin-shared' }],
    });
    expect(await buyerApp.call('payment.broadcast', { id: original.id })).toEqual({ txid: original.txid });
    await expect(buyerApp.call('payjoin.send', { id: original.id })).rejects.toThrow(refusal('payjoin-not-possible'));
  });
});
