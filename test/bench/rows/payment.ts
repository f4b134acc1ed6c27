import { equal, ok } from 'node:assert/strict';
import { btc, toSats } from '../../support/bitcoind';
import { median, seededSats, sum, timed } from '../measure';
import { withServed } from '../product';
import { LARGE, WALLET } from '../stage';

const RATES = [1, 2, 5, 10, 20, 50, 100];
/** A signed 2-of-3 P2WSH input. */
const INPUT_VSIZE = 105;
/** Core's `-consolidatefeerate`: what its selection expects to pay when it spends the change. */
const LATER_SAT_PER_VB = 10;

export function seededPayments(count: number, to: string) {
  return seededSats('payments', count, 20_000, 30_000_000).map((sats, index) => ({
    wallet: WALLET,
    recipients: [{ to, sats }],
    feeRateSatPerVb: RATES[index % RATES.length],
  }));
}

/** The draft is deleted, so that the next payment chooses from the same coins. */
export async function timeCreate(call, request) {
  const created = await timed(() => call('spend.create', request));
  await call('payment.delete', { id: created.value.id });
  return created;
}

/** Puts each seeded payment to `ask` and to Core's wallet, in turn. */
async function sideBySide({ node, wallet }, count: number, ask) {
  const large = await wallet(LARGE);
  const { value: core } = await large.core();
  const requests = seededPayments(count, await node.newAddress());
  return withServed({ env: node.env, home: large.newHome() }, async (call) => {
    const results = [];
    for (const request of requests) {
      const [{ to, sats }] = request.recipients;
      const options = { fee_rate: request.feeRateSatPerVb };
      const theirs = await timed(() => core('walletcreatefundedpsbt', [], [{ [to]: btc(sats) }], 0, options));
      results.push({ request, theirs, ours: await ask(call, request) });
    }
    return results;
  });
}

export async function payment(stage) {
  const results = await sideBySide(stage, 21, timeCreate);
  for (const { request, ours } of results) {
    const [{ to, sats }] = request.recipients;
    const { fee, tx } = await stage.node.rpc('decodepsbt', ours.value.psbt);
    const { estimated_vsize } = await stage.node.rpc('analyzepsbt', ours.value.psbt);
    equal(toSats(fee), ours.value.feeSats);
    equal(toSats(tx.vout.find(({ scriptPubKey }) => scriptPubKey.address === to).value), sats);
    ok(toSats(fee) >= estimated_vsize * request.feeRateSatPerVb, 'The fee is below the rate that was asked for');
  }
  const [ours, reference] = ['ours', 'theirs'].map((side) => median(results.map((result) => result[side].ms)));
  return [
    { work: 'Build a payment from 10,000 coins; `walletcreatefundedpsbt`', unit: 'ms', ours, reference, target: 0.1 },
  ];
}

export async function fees(stage) {
  const results = await sideBySide(stage, 200, (call, request) => call('spend.quote', request));
  for (const { request, ours } of results) {
    equal(ours.amountsSats[0], request.recipients[0].sats);
    ok(ours.feeSats >= ours.vsize * request.feeRateSatPerVb, 'The fee is below the rate that was asked for');
  }
  const cost = (feeSats, change) => feeSats + (change ? INPUT_VSIZE * LATER_SAT_PER_VB : 0);
  return [
    {
      work: "Fees of 200 payments, with change's later cost; Core's selection",
      unit: 'sats',
      ours: sum(results.map(({ ours }) => cost(ours.feeSats, ours.changeSats > 0))),
      reference: sum(results.map(({ theirs }) => cost(toSats(theirs.value.fee), theirs.value.changepos >= 0))),
      target: 1,
    },
  ];
}
