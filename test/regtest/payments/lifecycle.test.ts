import { createServer, request } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { compactPsbt } from '../../../main/bitcoin/psbt/build';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { field, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { witnessUtxoField, witnessUtxoOf } from '../../../main/bitcoin/psbt/values';
import { fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { codeOf, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { bytes, codesOf, fundedWallet } from './rig';

let node;
let app;
let rig;
beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: node.env });
  rig = await fundedWallet(app, node, { coins: Array(12).fill(1_000_000) });
});
afterAll(async () => {
  await app?.close();
  await node?.close();
});

const show = (id) => app.call('payment.show', { id });
const psbtOf = (review) => parsePsbt(fromBase64(review.psbt));
const importing = (psbt) => app.call('payment.import', { wallet: rig.wallet, content: serializePsbt(psbt) });

/** A second Quorate on the same store, as the window and the CLI are. */
async function withOther(options, work) {
  const other = await startApp({ env: node.env, home: app.home, ...options });
  try {
    await work(other);
  } finally {
    await other.close();
  }
}

describe('signatures', () => {
  it('C4: two programs adding at once lose none, and they outlive both', async () => {
    const { id, psbt } = await rig.pay(100_000);
    const files = await Promise.all(rig.cosigners.map((cosigner) => cosigner.sign(psbt)));
    await withOther({}, (other) =>
      Promise.all(files.map((file, at) => (at === 1 ? other : app).call('payment.add', { id, content: bytes(file) }))),
    );
    expect((await show(id)).signedBy).toHaveLength(3);
  });

  it('C3, C5, C6: an unsigned, a wrong and a badly signed file each change nothing', async () => {
    const [draft, other] = [await rig.pay(100_000), await rig.pay(200_000)];
    const add = (content) => app.call('payment.add', { id: draft.id, content });
    expect(codesOf(await add(bytes(draft.psbt)))).toEqual(['no-new-signatures']);
    expect(await codeOf(add(bytes(await rig.cosigners[0].sign(other.psbt))))).toBe('wrong-transaction');
    const signed = psbtOf({ psbt: await rig.cosigners[1].sign(await rig.cosigners[0].sign(draft.psbt)) });
    signed.inputs[0].filter(({ type }) => type === INPUT.partialSignature)[1].value[20] ^= 1;
    expect(await codeOf(add(serializePsbt(signed)))).toBe('bad-signature');
    expect(await show(draft.id)).toEqual(draft);
  });
});

describe('importing', () => {
  it('C9: adds to the payment that we hold, and exports its unknown fields', async () => {
    const draft = await rig.pay(100_000);
    const psbt = psbtOf({ psbt: await rig.cosigners[0].sign(draft.psbt) });
    const unknown = field(0x99, bytes('value'), bytes('key'));
    psbt.outputs[0].push(unknown);
    expect(await importing(psbt)).toMatchObject({ id: draft.id, signedBy: [rig.cosigners[0].fingerprint] });
    expect(
      parsePsbt((await app.call('payment.export', { id: draft.id, format: 'psbt' })).bytes).outputs[0],
    ).toContainEqual(unknown);
    expect((await app.call('payment.fields', { id: draft.id })).fields).toContainEqual({
      section: 'Output 1',
      name: 'Unknown',
      keyHex: '996b6579',
      value: '76616c7565',
    });
  });

  it('R4: shows a lying PSBT apart from its honest twin, and will not sign, export or send it', async () => {
    const draft = await rig.pay(100_000);
    const psbt = compactPsbt(psbtOf(draft));
    psbt.inputs[0][0] = witnessUtxoField({ ...witnessUtxoOf(psbt.inputs[0]), sats: 999_900 });
    const lying = await importing(psbt);
    const { id } = lying;
    expect(codesOf(lying)).toEqual(['amount-mismatch']);
    expect(id).not.toBe(draft.id);
    expect((await importing(psbt)).id).toBe(id);
    await app.call('key.create', { name: 'any' });
    const content = bytes(await rig.cosigners[0].sign(draft.psbt));
    for (const [method, input] of [
      ['sign', { key: 'any' }],
      ['add', { content }],
      ['export', { format: 'psbt' }],
      ['broadcast', {}],
    ]) {
      expect(await codeOf(app.call(`payment.${method}`, { id, ...input }))).toBe('blocked');
    }
    expect(await show(draft.id)).toEqual(draft);
  });

  it('in a window, holds a payment back until each of its warnings is acknowledged', async () => {
    const { id, inputs } = await rig.pay(2000);
    await withOther({ shell: 'browser' }, async (window) => {
      const exporting = () => codeOf(window.call('payment.export', { id, format: 'ur' }));
      expect(await exporting()).toBe('unacknowledged');
      expect(await window.call('payment.acknowledge', { id, codes: ['high-fee', 'conflict'] })).toMatchObject({
        acknowledged: true,
      });
      expect(await exporting()).toBe('no error');
      const rival = await rig.pay(100_000, { coins: [inputs[0].outpoint] });
      expect(await exporting()).toBe('unacknowledged');
      await app.call('payment.delete', { id: rival.id });
      expect(await exporting()).toBe('no error');
    });
  });

  it('A5: says when change went to the fee', async () => {
    const { id, feeSats, inputs } = await rig.pay('max', { coins: [(await rig.pay(100_000)).inputs[0].outpoint] });
    await app.call('payment.delete', { id });
    const review = await rig.pay(1_000_000 - feeSats - 250, { coins: [inputs[0].outpoint] });
    expect(review.outputs).toHaveLength(1);
    expect(codesOf(await show(review.id))).toContain('dust-change');
  });
});

describe('following the chain', () => {
  it('N5: a reorg, a replacement and its confirmation each move the payment', async () => {
    const { id } = await rig.sign((await rig.pay(100_000)).id, 0, 1);
    await app.call('payment.broadcast', { id });
    const [block] = await node.mine();
    await rig.sync();
    expect(await show(id)).toMatchObject({ status: 'confirmed' });
    await node.rpc('invalidateblock', block);
    await rig.sync();
    expect(await show(id)).toMatchObject({ status: 'broadcast', confirmations: 0 });

    const bump = await app.call('spend.bump', { id, feeRateSatPerVb: 15 });
    expect(codesOf(await rig.sign(bump.id, 1, 2))).toEqual(['replaces']);
    await app.call('payment.broadcast', { id: bump.id });
    expect(await show(id)).toMatchObject({ status: 'conflicted', replacedBy: [bump.id] });
    await node.mine();
    await rig.sync();
    expect(codesOf(await show(id))).toEqual(['spent-input']);
    expect(await codeOf(app.call('payment.broadcast', { id }))).toBe('blocked');
  });

  it('N5: a payment lapses when the transaction that paid its coin is replaced', async () => {
    const { address } = await app.call('wallet.receive', { wallet: rig.wallet });
    const funding = await node.fund(address, 500_000);
    await rig.sync();
    const { coins } = await app.call('coin.list', { wallet: rig.wallet });
    const { id } = await rig.pay(100_000, { coins: [coins.find((coin) => coin.address === address).outpoint] });
    await node.miner('bumpfee', funding);
    await node.mine();
    await rig.sync();
    const lapsed = await show(id);
    expect([lapsed.status, lapsed.outcome, codesOf(lapsed)[0]]).toEqual(['conflicted', 'void', 'missing-input']);
  });

  it('N5: knows a P2SH payment that others finished with other signatures', async () => {
    const legacy = await fundedWallet(app, node, { scriptType: 'p2sh' });
    const draft = await legacy.pay(100_000);
    const { id, finalTxid } = await legacy.sign(draft.id, 0, 1);
    const { hex } = await node.rpc(
      'finalizepsbt',
      await legacy.cosigners[2].sign(await legacy.cosigners[1].sign(draft.psbt)),
    );
    const txid = await node.rpc('sendrawtransaction', hex);
    expect(txid).not.toBe(finalTxid);
    expect(await app.call('payment.broadcast', { id })).toEqual({ txid });
    await node.mine();
    await legacy.sync();
    expect(await show(id)).toMatchObject({ status: 'confirmed', finalTxid: txid, findings: [] });
  });

  it('N6: when the reply is lost it finds out, and a repeat is harmless, even once every output is spent', async () => {
    let lost = 0;
    const proxy = createServer(async (incoming, outgoing) => {
      const body = Buffer.concat(await incoming.toArray());
      const { url: path, method, headers } = incoming;
      request({ host: '127.0.0.1', port: node.port, path, method, headers }, (reply) => {
        if (!body.includes('sendrawtransaction'))
          return reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
        lost++;
        reply.resume();
        outgoing.destroy();
      }).end(body);
    });
    await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    const free = (await app.call('coin.list', { wallet: rig.wallet })).coins.find(({ heldBy }) => !heldBy);
    const { id, finalTxid: txid } = await rig.sign((await rig.pay('max', { coins: [free.outpoint] })).id, 0, 2);
    try {
      await withOther({ env: { ...node.env, BITCOIN_RPC_PORT: String(proxy.address().port) } }, async (other) => {
        expect(await other.call('payment.broadcast', { id })).toEqual({ txid });
      });
    } finally {
      proxy.closeAllConnections();
      proxy.close();
    }
    expect(lost).toBe(1);
    expect(await node.rpc('getrawmempool')).toEqual([txid]);
    expect(await app.call('payment.broadcast', { id })).toEqual({ txid });
    await node.mine();
    await node.miner('sendall', {
      recipients: [await node.newAddress()],
      fee_rate: 2,
      options: { inputs: [{ txid, vout: 0 }] },
    });
    await node.mine();
    expect(await app.call('payment.broadcast', { id })).toEqual({ txid });
  });
});
