/**
 * A user who follows the product's advice, on a real node, against a miner who may confirm anything that was ever signed.
 * QUORATE_SEED repeats a run's choices; coin selection and the order of outputs stay random.
 */
import { afterAll, beforeAll, expect, it } from 'vitest';
import { toSats } from '../../support/bitcoind';
import { splitMultipath } from '../../support/core-cosigner';
import { FUZZ_SCALE } from '../../support/fuzz';
import { codesOf } from './rig';
import { startStage } from './stage';

const STEPS = 80 * FUZZ_SCALE;
/** A fresh wallet after so many, since each step reads every payment. */
const STEPS_PER_WALLET = 125;
const MAX_REORG = 3;
const SEED = Number(process.env.QUORATE_SEED ?? 1);
/** What a user may be told in place of getting what they asked for. Any other error fails the test. */
const REFUSALS = [
  'insufficient-funds',
  'needs-reduction',
  'not-replaceable',
  'retry-unsafe',
  'already-paid',
  'chain-too-long',
];
const HEEDED = ['duplicate-payment', 'shallow-void', 'replacement-refused', 'chain-too-long'];

let stage;
beforeAll(async () => {
  stage = await startStage();
});
afterAll(() => stage?.close());

function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

async function watchingWallet({ wallet, descriptor }) {
  const { node } = stage;
  await node.rpc('createwallet', { wallet_name: wallet, disable_private_keys: true, blank: true });
  const rpc = node.wallet(wallet);
  for (const branch of splitMultipath(descriptor)) {
    await rpc('importdescriptors', [{ desc: await node.withChecksum(branch), timestamp: 'now', range: 300 }]);
  }
  return async () => {
    // Core counts a coin as spent by a transaction that has left the mempool, until it is told otherwise.
    const waiting = new Set(await node.rpc('getrawmempool'));
    // A cancellation pays only change, which Core lists only when asked.
    const { transactions } = await rpc('listsinceblock', { include_change: true });
    const lost = transactions.filter((tx) => tx.confirmations === 0 && !tx.abandoned && !waiting.has(tx.txid));
    for (const txid of new Set(lost.map((tx) => tx.txid))) await rpc('abandontransaction', txid);
    return (await rpc('listunspent', 0)).reduce((sum, { amount }) => sum + toSats(amount), 0);
  };
}

async function play(steps, random, tally) {
  const { node } = stage;
  const w = await stage.wallet([]);
  const coreBalance = await watchingWallet(w);
  await w.fund(...Array.from({ length: 6 }, () => 2_000_000 + random(3_000_000)));
  await node.mine(MAX_REORG + 1);
  await w.sync();
  const signed = new Map();
  const recipients = new Set();
  const log = [];
  let voided = new Set();
  let versions = [];
  const pick = (items) => items[random(items.length)];
  const leads = () => versions.filter(({ id, leadId }) => id === leadId);
  const unpaid = () => versions.filter(({ outcome }) => outcome !== 'paid');
  const count = (what) => tally.set(what, (tally.get(what) ?? 0) + 1);

  async function finish(review, { send = random(6) > 0 } = {}) {
    if (codesOf(review).some((code) => HEEDED.includes(code)) && review.signedBy.length === 0) {
      count('heeded');
      return stage.call('payment.delete', { id: review.id });
    }
    const hex = await stage.sign(review, review.complete ? [] : undefined);
    signed.set(review.txid, { hex, parents: review.inputs.map(({ outpoint }) => outpoint.slice(0, 64)) });
    if (!send || codesOf(review).some((code) => HEEDED.includes(code) || code === 'missing-input')) return;
    // Whatever the node would refuse has been said by now, so a refusal here is a fault.
    await stage.call('payment.broadcast', { id: review.id });
  }
  async function pay(more = {}) {
    const to = await node.newAddress();
    recipients.add(to);
    await finish(await w.pay(50_000 + random(400_000), { to, feeRateSatPerVb: 2 + random(4), ...more }));
  }
  async function replace(kind, version = pick(unpaid())) {
    if (!version) return;
    const { feeRateSatPerVb } = await stage.call('spend.replacementFloor', { id: version.id, kind });
    const review = await stage.call(`spend.${kind}`, {
      id: version.id,
      feeRateSatPerVb: Math.max(2, feeRateSatPerVb + random(3)),
    });
    count(`made ${kind}`);
    await finish(review);
  }
  /** The unconfirmed ancestors come first. */
  async function packageFor(txid, taken = new Map()) {
    const known = signed.get(txid);
    if (
      !known ||
      taken.has(txid) ||
      (await w.call('chain.history', { search: txid })).transactions[0]?.confirmations > 0
    )
      return taken;
    for (const parent of known.parents) await packageFor(parent, taken);
    return taken.set(txid, known.hex);
  }

  const actions = {
    pay,
    async chain() {
      const coin = pick((await w.coins()).filter(({ confirmations, heldBy }) => confirmations === 0 && !heldBy));
      await pay(coin ? { coins: [coin.outpoint] } : {});
    },
    bump: () => replace('bump'),
    cancel: () => replace('cancel'),
    retry: () =>
      replace('retry', pick(versions.filter(({ outcome }) => outcome === 'unsettled' || outcome === 'pending'))),
    async follow() {
      const { advice } =
        pick(leads().filter((lead) => !['wait', 'none', 'send-parent'].includes(lead.advice.step))) ?? {};
      if (!advice?.id) return;
      count(`advice ${advice.step}`);
      const version = versions.find(({ id }) => id === advice.id);
      await (advice.step === 'retry' ? replace('retry', version) : finish(version, { send: true }));
    },
    async delete() {
      const doomed = pick(unpaid());
      if (!doomed) return;
      for (const id of random(2) ? doomed.versions : [doomed.id]) await stage.call('payment.delete', { id });
      // Someone who deletes a payment often makes it anew.
      const paid = doomed.outputs.find(({ role }) => role === 'payment');
      if (paid && doomed.outcome !== 'void') await finish(await w.pay(paid.sats, { to: paid.address }));
    },
    async expire() {
      await stage.expire();
      await stage.wait(0);
    },
    mine: () => node.mine(),
    async hostile() {
      const hexes = [...(await packageFor(pick([...signed.keys()].slice(-8)))).values()];
      await stage.mineOnly(...hexes).then(
        () => hexes.length > 0 && count('hostile block'),
        (error) => expect(error.message).toMatch(/TestBlockValidity/),
      );
    },
    async reorganise() {
      const depth = 1 + random(MAX_REORG);
      await node.rpc('invalidateblock', await node.rpc('getblockhash', (await node.rpc('getblockcount')) - depth + 1));
      for (let block = 0; block <= depth; block++) await stage.mineOnly();
      voided = new Set();
    },
    async restart() {
      stage.app = await stage.app.restart();
    },
  };
  const weights = {
    pay: 4,
    chain: 6,
    bump: 5,
    cancel: 3,
    retry: 3,
    follow: 9,
    delete: 2,
    expire: 2,
    mine: 1,
    hostile: 5,
    reorganise: 2,
    restart: 1,
  };
  const deck = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));

  for (let step = 0; step < steps; step++) {
    const name = pick(deck);
    log.push(name);
    count(name);
    const story = `seed ${SEED}: ${log.join(' ')}`;
    await actions[name]().catch((error) => {
      if (!REFUSALS.includes(error.code)) throw new Error(`${story}: ${error.message}`, { cause: error });
    });
    await node.rpc('syncwithvalidationinterfacequeue');
    const { confirmedSats, unconfirmedSats } = await w.sync();
    versions = (await w.call('payment.list')).payments;

    const receipts = new Map(
      (await node.miner('listreceivedbyaddress', 1)).map(({ address, txids }) => [address, txids.length]),
    );
    for (const address of recipients) expect(receipts.get(address) ?? 0, story).toBeLessThanOrEqual(1);
    for (const { id, outcome, status, outputs } of versions) {
      const paid = outputs.find(({ role }) => role === 'payment');
      if (paid && status === 'confirmed') expect([outcome, voided.has(id)], story).toEqual(['paid', false]);
      if (paid && outcome === 'paid') expect(receipts.get(paid.address), story).toBe(1);
      if (outcome === 'void') voided.add(id);
      count(outcome);
    }
    expect(confirmedSats + unconfirmedSats, story).toBe(await coreBalance());
  }
  await node.mine();
}

it(
  `pays nobody twice in ${STEPS} random steps`,
  async () => {
    const random = seeded(SEED);
    const tally = new Map();
    for (let left = STEPS; left > 0; left -= STEPS_PER_WALLET)
      await play(Math.min(left, STEPS_PER_WALLET), random, tally);
    if (FUZZ_SCALE > 1) console.log(Object.fromEntries(tally));
    expect([...tally.keys()]).toEqual(
      expect.arrayContaining(['paid', 'pending', 'unsettled', 'made bump', 'hostile block']),
    );
  },
  180_000 * FUZZ_SCALE,
);
