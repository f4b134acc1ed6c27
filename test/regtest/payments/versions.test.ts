import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { codeOf, startApp } from '../../support/app';
import { btc, toSats } from '../../support/bitcoind';
import { coreCosigner } from '../../support/core-cosigner';
import { codesOf } from './rig';
import { changeOf, recipientOf, startStage } from './stage';

let stage;
let node;
beforeAll(async () => {
  stage = await startStage();
  node = stage.node;
});
afterAll(() => stage?.close());

const next = (kind, { id }, feeRateSatPerVb = 20, more = {}) =>
  stage.call(`spend.${kind}`, { id, feeRateSatPerVb, ...more });
const standing = async ({ id }) => {
  const { outcome, advice } = await stage.show(id);
  return [outcome, advice.step];
};
const canConfirm = async (...hexes) =>
  node.rpc('generateblock', await node.newAddress(), hexes, false).then(
    () => true,
    (error) => (/TestBlockValidity/.test(error.message) ? false : Promise.reject(error)),
  );

describe('a payment built on change that is then replaced', () => {
  async function chained(kind, amounts = [1_000_000, 5_000_000]) {
    const w = await stage.wallet(amounts);
    const small = (await w.coins()).find(({ sats }) => sats === amounts[0]);
    const a = await stage.send(await w.pay(100_000, { coins: [small.outpoint] }));
    const b = await stage.send(await w.pay(200_000, { coins: [changeOf(a).outpoint], label: 'Rent' }));
    const draft = await next(kind, a);
    expect(draft.findings).toContainEqual(
      expect.objectContaining({ code: 'voids-payment', severity: 'warn', paymentId: b.id }),
    );
    expect(codesOf(draft)).not.toContain('conflict');
    return { w, a, b, rival: await stage.send(draft) };
  }

  it.each(['bump', 'cancel'])('P1: is unsettled after a %s, and its retry excludes it', async (kind) => {
    const { w, a, b, rival } = await chained(kind);
    expect(await standing(b)).toEqual(['unsettled', 'retry']);
    expect(codesOf(await w.pay(200_000, { to: recipientOf(b) }))).toContain('duplicate-payment');
    expect(await codeOf(next('bump', b))).toBe('not-replaceable');

    const retry = await stage.send(await next('retry', b, 2));
    expect(retry).toMatchObject({ origin: 'retry', label: 'Rent', versions: [b.id, retry.id] });
    expect(await standing(b)).toEqual(['pending', 'wait']);
    expect(await canConfirm(rival.hex, retry.hex)).toBe(true);
    expect(await canConfirm(a.hex, b.hex, retry.hex)).toBe(false);

    await stage.mineOnly(a.hex, b.hex);
    await w.sync();
    expect(await stage.show(retry.id)).toMatchObject({ outcome: 'paid', status: 'conflicted', leadId: b.id });
    expect(await codeOf(next('retry', b))).toBe('already-paid');
  });

  it('P1: is void only once the rival confirms, and its retry stays safe through a reorganisation', async () => {
    const { w, a, b, rival } = await chained('bump');
    const block = await stage.mineOnly(rival.hex);
    await w.sync();
    expect(await standing(b)).toEqual(['void', 'retry']);
    const hex = await stage.sign(await next('retry', b, 2));
    await node.rpc('invalidateblock', block);
    expect(await canConfirm(a.hex, b.hex)).toBe(true);
    expect(await canConfirm(a.hex, b.hex, hex)).toBe(false);
    await node.mine(2);
  });

  it('P1: is not retried where no coin can tie the two', async () => {
    const w = await stage.wallet([1_000_000, 5_000_000]);
    const coins = [(await w.coins()).find(({ sats }) => sats === 1_000_000).outpoint];
    const a = await stage.send(await w.pay(100_000, { coins }));
    const b = await stage.send(await w.pay(200_000, { coins: [changeOf(a).outpoint] }));
    await stage.expire();
    await w.sync();
    expect((await stage.show(b.id)).advice).toMatchObject({ step: 'send-parent', id: a.id });
    expect(await codeOf(next('retry', b))).toBe('retry-unsafe');
    await stage.call('payment.broadcast', { id: a.id });
    expect(await standing(b)).toEqual(['unsettled', 'send-again']);
  });
});

describe('a payment that leaves the mempool', () => {
  it('P2: is unsettled across a restart, holds its coins, and can be sent again, sped up or cancelled', async () => {
    const w = await stage.wallet([1_000_000]);
    const sent = await stage.send(await w.pay(100_000));
    await stage.expire();
    stage.app = await stage.app.restart();
    await w.sync();
    expect(await standing(sent)).toEqual(['unsettled', 'send-again']);
    expect(await w.coins()).toMatchObject([{ heldBy: sent.id }]);
    expect(await codeOf(w.pay(50_000))).toBe('insufficient-funds');
    for (const kind of ['bump', 'cancel', 'retry']) {
      const version = await next(kind, sent);
      expect(version).toMatchObject({ outcome: 'unsettled', inputs: sent.inputs });
      await stage.call('payment.delete', { id: version.id });
    }
    await stage.call('payment.broadcast', { id: sent.id });
    expect(await standing(sent)).toEqual(['pending', 'wait']);
  });

  it('is unsettled while its cancellation waits, and void after; a retry is then a payment of its own', async () => {
    const w = await stage.wallet([1_000_000]);
    const sent = await stage.send(await w.pay(100_000));
    const cancel = await stage.send(await next('cancel', sent));
    const faster = await stage.send(await next('bump', cancel, 40));
    expect(await standing(sent)).toEqual(['unsettled', 'wait']);
    await stage.mineOnly(faster.hex);
    await w.sync();
    expect(await standing(sent)).toEqual(['void', 'none']);
    const again = await next('retry', cancel, 2);
    expect(again).toMatchObject({
      outcome: 'unsent',
      versions: [again.id],
      inputs: [{ outpoint: `${faster.txid}:0` }],
    });
    expect([recipientOf(again), codesOf(again)]).toEqual([recipientOf(sent), []]);
  });

  it('is not taken for sent when the node could not even be reached', async () => {
    const w = await stage.wallet([1_000_000]);
    const draft = await w.pay(100_000);
    await stage.sign(draft);
    const away = await startApp({
      env: { ...node.env, BITCOIN_RPC_COOKIE: `${node.folder}/none` },
      home: stage.app.home,
    });
    await expect(away.call('payment.broadcast', { id: draft.id }).finally(() => away.close())).rejects.toThrow();
    expect(await standing(draft)).toEqual(['unsent', 'broadcast']);
  });
});

describe('the same money twice', () => {
  it('P3: names the other payment, until that is void or a week old', async () => {
    const w = await stage.wallet([1_000_000, 1_000_000, 1_000_000]);
    const first = await w.pay(100_000);
    const to = recipientOf(first);
    async function warning(sats) {
      const { id, findings } = await w.pay(sats, { to });
      await stage.call('payment.delete', { id });
      return findings.find(({ code }) => code === 'duplicate-payment');
    }
    expect(await warning(100_000)).toMatchObject({ severity: 'warn', message: expect.stringContaining(first.id) });
    expect(await warning(100_001)).toBeUndefined();
    await stage.mineOnly((await stage.send(first)).hex);
    await w.sync();
    expect(await warning(100_000)).toBeDefined();
    await stage.wait(8 * 86_400);
    await stage.expire();
    await node.mine(6);
    await w.sync();
    expect(await warning(100_000)).toBeUndefined();
  });

  it('P4: warns of an address that stands twice', async () => {
    const w = await stage.wallet([1_000_000]);
    const to = await node.newAddress();
    const recipients = [50_000, 60_000].map((sats) => ({ to, sats }));
    expect(codesOf(await w.call('spend.create', { recipients, feeRateSatPerVb: 2 }))).toEqual(['repeated-recipient']);
  });

  it('P5: is paid, in every version, when the original beats its bump', async () => {
    const w = await stage.wallet([1_000_000]);
    const sent = await stage.send(await w.pay(100_000));
    const bump = await stage.send(await next('bump', sent, 10));
    await stage.mineOnly(sent.hex);
    await w.sync();
    const same = { outcome: 'paid', versions: [sent.id, bump.id], leadId: sent.id };
    expect((await w.call('payment.list')).payments).toMatchObject([same, same]);
    const draft = await w.pay(50_000);
    expect((await w.call('payment.list', { unpaid: true })).payments).toMatchObject([{ id: draft.id }]);
  });

  it('P6: remembers a signed payment that is deleted, cancels it, and shows it again if it is sent', async () => {
    const w = await stage.wallet([1_000_000]);
    const draft = await w.pay(100_000);
    const hex = await stage.sign(draft);
    expect(codesOf(await stage.call('payment.delete', { id: draft.id }))).toEqual(['still-valid']);
    expect(await codeOf(stage.show(draft.id))).toBe('no-such-payment');
    expect(await w.call('payment.list')).toMatchObject({ payments: [], stillValid: [{ id: draft.id }] });
    const anew = await w.pay(100_000, { to: recipientOf(draft) });
    expect(codesOf(anew)).toEqual(['duplicate-payment']);
    expect(await stage.call('payment.delete', { id: anew.id })).toEqual({ findings: [] });

    await node.rpc('sendrawtransaction', hex);
    await w.sync();
    expect(await standing(draft)).toEqual(['pending', 'wait']);
    await stage.call('payment.delete', { id: draft.id });
    expect((await stage.send(await next('cancel', draft))).versions).toHaveLength(2);
  });

  it('edits a draft in place, and keeps a signed one from confirming beside its successor', async () => {
    const w = await stage.wallet([300_000, 1_000_000]);
    const draft = await w.pay(100_000);
    const edited = await w.pay(110_000, { editing: draft.id });
    expect((await w.call('payment.list')).payments).toMatchObject([{ id: edited.id, findings: [] }]);
    const hex = await stage.sign(edited);
    const larger = await w.pay(900_000, { editing: edited.id });
    expect(await canConfirm(hex, await stage.sign(larger))).toBe(false);
    await stage.call('payment.broadcast', { id: larger.id });
    expect(await codeOf(w.pay(1000, { editing: larger.id }))).toBe('not-editable');
  });

  it('keeps a signed draft from confirming beside the edit of its edit', async () => {
    const w = await stage.wallet([300_000, 1_000_000]);
    const signed = await w.pay(100_000);
    const hex = await stage.sign(signed);
    const to = recipientOf(signed);
    const first = await w.pay(110_000, { to, editing: signed.id });
    const other = (await w.coins()).find(({ outpoint }) => outpoint !== signed.inputs[0].outpoint);
    expect(await codeOf(w.pay(120_000, { to, editing: first.id, coins: [other.outpoint] }))).toBe('not-editable');
    const second = await w.pay(900_000, { to, editing: first.id });
    expect(await canConfirm(hex, await stage.sign(second))).toBe(false);
  });
});

describe('transactions of other programs', () => {
  async function sharedWithCore() {
    const core = await coreCosigner(node);
    const w = await stage.wallet([1_000_000, 700_000], ([a]) => `wsh(multi(1,${a},${core.key}/<0;1>/*))`);
    await core.join(w.descriptor);
    const [coin] = (await w.coins()).filter(({ sats }) => sats === 1_000_000);
    async function sendOutside(outputs) {
      const { hex } = await node.rpc('finalizepsbt', await core.sign(await w.foreignPsbt([coin], outputs)));
      const txid = await node.rpc('sendrawtransaction', hex);
      await w.sync();
      return txid;
    }
    return { w, coin, sendOutside };
  }

  it.each(['bump', 'cancel'])('P10: takes a txid for a %s', async (kind) => {
    const { w, sendOutside } = await sharedWithCore();
    const to = await node.newAddress();
    const txid = await sendOutside([[to, 999_700]]);
    expect(codesOf(await w.pay(600_000, { to }))).not.toContain('duplicate-payment');
    const floor = await w.call('spend.replacementFloor', { id: txid });
    expect((await w.call('payment.list')).payments).toHaveLength(1);
    const version = await stage.send(
      await next(kind, { id: txid }, floor.feeRateSatPerVb, {
        wallet: w.wallet,
        ...(kind === 'bump' && { reducePayment: true }),
      }),
      ['a'],
    );
    expect(version.versions).toHaveLength(2);
    expect(await node.rpc('getrawmempool')).not.toContain(txid);
  });

  it('counts a bump made elsewhere as a version, so its confirmation is not taken for void', async () => {
    const { w, coin, sendOutside } = await sharedWithCore();
    const sent = await stage.send(await w.pay(100_000, { coins: [coin.outpoint] }), ['a']);
    const txid = await sendOutside([
      [recipientOf(sent), 100_000],
      [changeOf(sent).address, 890_000],
    ]);
    expect(await standing(sent)).toEqual(['pending', 'wait']);
    await stage.mineOnly(txid);
    await w.sync();
    expect(await stage.show(sent.id)).toMatchObject({
      outcome: 'paid',
      timeline: [{ state: 'ruled-out' }, { id: null, txid }],
    });
  });

  it('P3: knows what they paid', async () => {
    const { w, sendOutside } = await sharedWithCore();
    const to = await node.newAddress();
    const txid = await sendOutside([
      [to, 100_000],
      [await w.address(), 899_000],
    ]);
    expect((await w.pay(100_000, { to })).findings).toContainEqual(
      expect.objectContaining({ code: 'duplicate-payment', paymentId: txid }),
    );
  });

  it('P9: keeps a future locktime through a bump, and drops it for a cancellation', async () => {
    const w = await stage.wallet([1_000_000, 500_000]);
    const locktime = (await node.rpc('getblockcount')) + 1000;
    const [coin] = await w.coins();
    const later = await w.importing(
      await w.foreignPsbt([coin], [[await node.newAddress(), coin.sats - 500]], locktime),
    );
    expect(codesOf(later)).toContain('distant-locktime');
    const bump = await next('bump', later);
    expect([bump.locktime, codesOf(bump)]).toEqual([locktime, expect.arrayContaining(['distant-locktime'])]);
    expect(codesOf(await stage.send(await next('cancel', bump, 40)))).not.toContain('distant-locktime');
  });

  it('P13: says when a PSBT spends a frozen, a newly mined or a stranger’s unconfirmed coin', async () => {
    const w = await stage.wallet([1_000_000]);
    await w.call('coin.freeze', { coins: [(await w.coins())[0].outpoint], frozen: true });
    await node.rpc('generateblock', await w.address(), []);
    await node.fund(await w.address(), 400_000);
    await w.sync();
    const found = [];
    for (const coin of await w.coins()) {
      found.push(
        codesOf(await w.importing(await w.foreignPsbt([coin], [[await node.newAddress(), coin.sats - 1000]]))),
      );
    }
    expect(found.sort()).toEqual([['frozen-input'], ['immature-input'], ['untrusted-input']]);
  });

  it('P16: keeps an imported change address apart, and gives a deleted draft’s out again unless it left', async () => {
    const w = await stage.wallet([1_000_000, 1_000_000, 1_000_000]);
    const body = w.descriptor.replace(/<\d+;(\d+)>/g, '$1');
    const [firstChange] = await node.rpc('deriveaddresses', await node.withChecksum(body), [0, 0]);
    const outputs = [
      [await node.newAddress(), 100_000],
      [firstChange, 899_000],
    ];
    await w.importing(await w.foreignPsbt([(await w.coins())[0]], outputs));
    const indexes = [];
    for (const exported of [false, false, true, false]) {
      const draft = await w.pay(100_000);
      indexes.push(changeOf(draft).place.index);
      if (exported) await stage.call('payment.export', { id: draft.id, format: 'psbt' });
      await stage.call('payment.delete', { id: draft.id });
    }
    expect(indexes).toEqual([1, 1, 1, 2]);
  });
});

describe('an heir’s spend', () => {
  const estate = ([a, b, c]) => `wsh(or_d(multi(2,${a},${b}),and_v(v:pk(${c}),older(5))))`;

  it('P7, P15: warns that its change is locked again, and is cancelled by the owners', async () => {
    const w = await stage.wallet([1_000_000], estate);
    await node.mine(5);
    await w.sync();
    const { paths } = await w.call('wallet.get');
    const [owners, heir] = [null, 5].map((older) => paths.find(({ olderBlocks }) => olderBlocks === older).index);
    const whole = await w.pay('max', { pathIndex: heir });
    expect(codesOf(whole)).not.toContain('relocked-change');
    const part = await w.pay(100_000, { pathIndex: heir, editing: whole.id });
    expect(codesOf(part)).toEqual(['relocked-change']);
    await stage.send(part, ['c']);
    expect((await next('cancel', part, 20, { pathIndex: heir })).pathIndex).toBe(heir);
    expect((await stage.send(await next('cancel', part))).pathIndex).toBe(owners);
  });
});

describe('what the node would refuse', () => {
  const familyRate = async (txid) => {
    const { fees, ancestorsize } = await node.rpc('getmempoolentry', txid);
    return toSats(fees.ancestor) / ancestorsize;
  };

  it('P8: a bumped child still lifts a stranger’s parent to the rate, from the floor up', async () => {
    const w = await stage.wallet([]);
    const { txid } = await node.miner('send', {
      outputs: [{ [await w.address()]: btc(900_000) }],
      fee_rate: 1,
      options: { minconf: 1 },
    });
    await w.sync();
    const child = await stage.send(await w.call('spend.child', { txid, feeRateSatPerVb: 10 }));
    expect(codesOf(child)).not.toContain('untrusted-input');
    const { feeRateSatPerVb: floor } = await stage.call('spend.replacementFloor', { id: child.id });
    expect(floor).toBeLessThan(11);
    const least = await stage.send(await next('bump', child, floor));
    const rate = await familyRate((await stage.send(await next('bump', least, 30))).txid);
    expect(rate).toBeGreaterThanOrEqual(30);
    expect(rate).toBeLessThan(31);
  });

  it('P11: follows a version 3 parent, within its size', async () => {
    const w = await stage.wallet([]);
    const outputs = [{ [await w.address()]: btc(5_000_000) }];
    const unfunded = `03${(await node.rpc('createrawtransaction', [], outputs)).slice(2)}`;
    const { hex } = await node.miner('fundrawtransaction', unfunded, { fee_rate: 1, minconf: 1 });
    const parent = (await node.miner('signrawtransactionwithwallet', `03${hex.slice(2)}`)).hex;
    const txid = await node.rpc('sendrawtransaction', parent);
    await w.sync();
    const [coin] = await w.coins();
    const recipients = [];
    while (recipients.length < 40) recipients.push({ to: await node.newAddress(), sats: 10_000 });
    expect(await codeOf(w.call('spend.create', { recipients, coins: [coin.outpoint], feeRateSatPerVb: 5 }))).toBe(
      'too-large',
    );
    const second = await w.importing(await w.foreignPsbt([coin], [[recipients[0].to, 4_990_000]]));
    expect(codesOf(second)).toContain('chain-too-long');
    await stage.call('payment.delete', { id: second.id });
    const child = await stage.send(await w.call('spend.child', { txid, feeRateSatPerVb: 10 }));
    expect((await stage.send(await next('bump', child))).hex).toMatch(/^03000000/);
  });

  it('P12: stops a chain of strangers’ transactions exactly where the node does', async () => {
    const w = await stage.wallet([]);
    const limit = (await node.rpc('getmempoolinfo')).limitclustercount ?? 25;
    async function coinBehind(length) {
      await node.mine();
      let inputs = [];
      for (let left = length; left > 0; left--) {
        const to = left === 1 ? await w.address() : await node.newAddress();
        const { txid } =
          inputs.length > 0
            ? await node.miner('sendall', { recipients: [to], fee_rate: 3, options: { inputs } })
            : await node.miner('send', {
                outputs: [{ [to]: btc(3_000_000) }],
                fee_rate: 3,
                options: { change_position: 1 },
              });
        inputs = [{ txid, vout: 0 }];
      }
      await w.sync();
      return (await w.coins()).find(({ confirmations }) => confirmations === 0);
    }
    await stage.send(await w.pay('max', { coins: [(await coinBehind(limit - 1)).outpoint] }));

    const coin = await coinBehind(limit);
    expect(await codeOf(w.pay(100_000, { coins: [coin.outpoint] }))).toBe('chain-too-long');
    const imported = await w.importing(await w.foreignPsbt([coin], [[await node.newAddress(), coin.sats - 1000]]));
    expect(codesOf(imported)).toContain('chain-too-long');
    const [verdict] = await node.rpc('testmempoolaccept', [await stage.sign(imported)]);
    expect(verdict['reject-reason']).toMatch(/too-long-mempool-chain|too-large-cluster/);
    await node.mine();
  });

  it('says before signing that a replacement made elsewhere pays too little', async () => {
    const w = await stage.wallet([1_000_000]);
    const coins = await w.coins();
    const sent = await stage.send(await w.pay(100_000, { feeRateSatPerVb: 10 }));
    const weak = await w.importing(
      await w.foreignPsbt(coins, [
        [recipientOf(sent), 100_000],
        [changeOf(sent).address, 899_000],
      ]),
    );
    expect([weak.versions, codesOf(weak)]).toEqual([
      [sent.id, weak.id],
      ['conflict', 'replacement-refused'],
    ]);
    await stage.sign(weak);
    expect(await codeOf(stage.call('payment.broadcast', { id: weak.id }))).toBe('replacement-refused');
    expect((await stage.show(weak.id)).timeline[1].state).toBe('signed');
  });

  it.each([
    [5000, true],
    [30_000, false],
  ])('knows as the node does whether %i sats outbid a payment from behind a cheap parent', async (feeSats, cheap) => {
    const w = await stage.wallet([1_000_000]);
    const coins = await w.coins();
    const sent = await stage.send(await w.pay(100_000, { feeRateSatPerVb: 10 }));
    const outputs = [{ [await w.address()]: btc(500_000) }];
    for (let more = 0; more < 30; more++) outputs.push({ [await node.newAddress()]: btc(10_000) });
    const { txid } = await node.miner('send', { outputs, fee_rate: 1, options: { minconf: 1 } });
    await w.sync();
    coins.push((await w.coins()).find(({ outpoint }) => outpoint.startsWith(txid)));
    const rival = await w.importing(await w.foreignPsbt(coins, [[changeOf(sent).address, 1_500_000 - feeSats]]));
    const [{ allowed }] = await node.rpc('testmempoolaccept', [await stage.sign(rival)]);
    expect(codesOf(rival).includes('replacement-refused')).toBe(!allowed);
    // Before clusters, no new unconfirmed coin may come in at any fee.
    expect(allowed).toBe(!cheap && 'limitclustercount' in (await node.rpc('getmempoolinfo')));
    await node.mine();
  });

  it.each([
    ['bcrt1pfeesnyr2tx', 2, 'unknown-script'],
    ['bcrt1zw508d6qejxtdg4y5r3zarvaryv2wuatf', 2, 'unknown-script'],
    [undefined, 9000, 'high-fee'],
  ])('P14: warns of paying %s at %i sat/vB', async (to, feeRateSatPerVb, code) => {
    const w = await stage.wallet([90_000_000]);
    expect(codesOf(await w.pay(50_000_000, { to, feeRateSatPerVb }))).toEqual([code]);
  });
});

describe('money on its way in', () => {
  it('is paid only once the amount asked for is in a block', async () => {
    const w = await stage.wallet([]);
    const address = await w.address();
    await w.call('coin.request', { address, sats: 300_000 });
    const states = [];
    const look = async () => states.push((await w.sync().then(() => w.call('coin.receipt', { address }))).state);
    await look();
    for (const sats of [1000, 299_000]) {
      await node.fund(address, sats);
      await look();
      await node.mine();
      await look();
    }
    expect(states).toEqual(['unused', 'short', 'short', 'waiting', 'paid']);
  });

  it('P17: stays in the history when its sender takes it back, and not when they only raise the fee', async () => {
    const w = await stage.wallet([]);
    const first = await node.fund(await w.address(), 300_000);
    await w.sync();
    const { txid } = await node.miner('bumpfee', first);
    await w.sync();
    const history = async () => (await w.call('chain.history')).transactions;
    expect(await history()).toMatchObject([{ txid, takenBack: null }]);
    const draft = await stage.send(await w.pay(100_000, { coins: [(await w.coins())[0].outpoint] }));

    const { vin } = await node.rpc('getrawtransaction', txid, 1);
    const inputs = vin.map((input) => ({ txid: input.txid, vout: input.vout }));
    const raw = await node.rpc('createrawtransaction', inputs, [{ [await node.newAddress()]: btc(1000) }]);
    const back = (await node.miner('signrawtransactionwithwallet', raw)).hex;
    await node.rpc('sendrawtransaction', back, 0);
    await w.sync();
    expect(await history()).toMatchObject([{ txid, netSats: 0, takenBack: { sats: 300_000, final: false } }]);
    expect(await standing(draft)).toEqual(['unsettled', 'wait']);
    await stage.mineOnly(back);
    await w.sync();
    expect(await history()).toMatchObject([{ txid, takenBack: { final: true } }]);
    expect(await standing(draft)).toEqual(['void', 'retry']);
    expect(new TextDecoder().decode((await w.call('file.historyCsv')).bytes)).not.toContain(txid);
  });
});
