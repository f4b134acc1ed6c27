import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { keyExpression } from '../../../shared/policy';
import { PASSWORD, startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { FUZZ_SCALE } from '../../support/fuzz';
import { startServed } from '../../support/served';

const RUNS = 8 * FUZZ_SCALE;
const KEYS = ['a', 'b', 'c'];
const wallet = 'family';

let env;
let coin;
let payee;
let serial = 0;

beforeAll(async () => {
  const node = await startBitcoind();
  const quorate = await startApp({ env: node.env });
  const cosigners = [];
  for (const name of KEYS) {
    const account = await quorate.call('key.create', { name });
    cosigners.push({ key: keyExpression(account) });
  }
  await quorate.call('wallet.create', { name: wallet, cosigners, policy: { template: 'multisig', threshold: 3 } });
  await node.fund((await quorate.call('wallet.receive', { wallet })).address, 10_000_000);
  await node.mine();
  await quorate.call('chain.sync', { wallet });
  coin = (await quorate.call('coin.list', { wallet })).coins[0].outpoint;
  payee = await node.newAddress();
  await quorate.close();
  await node.close();
  env = { ...node.env, QUORATE_HOME: quorate.home };
});

async function unlocked() {
  const served = await startServed(env);
  await served.call('session.unlock', { password: PASSWORD });
  return served;
}

const draft = ({ call }) =>
  call('spend.create', {
    wallet,
    recipients: [{ to: payee, sats: 1_000_000 + serial++ }],
    feeRateSatPerVb: 2,
    coins: [coin],
  });

async function sign({ call }, id, key) {
  const { findings } = await call('payment.show', { id });
  await call('payment.acknowledge', { id, codes: findings.map(({ code }) => code) });
  return call('payment.sign', { id, key });
}

/** Each kind of work notes what was acknowledged, and only once it was. */
const WORK = {
  async address({ call }, told) {
    const label = `address ${serial++}`;
    const { address } = await call('wallet.receive', { wallet, label });
    expect(told.addresses.has(address)).toBe(false);
    told.addresses.set(address, label);
  },
  async label({ call }, told) {
    const label = `label ${serial++}`;
    await call('label.set', { wallet, type: 'tx', ref: String(serial).padStart(64, '0'), label });
    told.labels.push(label);
  },
  async signatures(served, told) {
    const { id } = await draft(served);
    for (const key of KEYS) told.signers.set(id, (await sign(served, id, key)).signedBy);
  },
};

const nothingTold = () => ({ addresses: new Map(), labels: [], signers: new Map() });

async function expectKept({ call }, told) {
  const { addresses } = await call('wallet.addresses', { wallet });
  expect(Object.fromEntries(addresses.map(({ address, label }) => [address, label]))).toMatchObject(
    Object.fromEntries(told.addresses),
  );
  const labels = new TextDecoder().decode((await call('label.export', { wallet })).bytes);
  for (const label of told.labels) expect(labels).toContain(`"${label}"`);
  for (const [id, signers] of told.signers) {
    expect((await call('payment.show', { id })).signedBy).toEqual(expect.arrayContaining(signers));
    // Hundreds of drafts on one coin would only slow the later runs.
    await call('payment.delete', { id });
  }
  told.signers.clear();
}

describe('the store, under stress', () => {
  it(`opens with all that was acknowledged after each of ${RUNS} kills at a random point`, async () => {
    const kinds = fc.array(fc.constantFrom(...Object.keys(WORK)), { minLength: 5, maxLength: 12 });
    const plans = fc.sample(fc.record({ kinds, steps: fc.nat(3), thenMs: fc.noBias(fc.nat(60)) }), {
      seed: 5,
      numRuns: RUNS,
    });
    const told = nothingTold();
    for (const plan of plans) {
      const served = await unlocked();
      await expectKept(served, told);
      let killed;
      const working = async () => {
        for (let step = 0; ; step++) {
          if (step === plan.steps) killed = setTimeout(plan.thenMs).then(() => served.stop('SIGKILL'));
          await WORK[plan.kinds[step % plan.kinds.length]](served, told);
        }
      };
      const ending = await working().catch((error) => error);
      await (killed ?? served.stop());
      expect(ending.code, ending.message).toMatch(/^(ECONNRESET|ECONNREFUSED|EPIPE)$/);
    }
    const served = await unlocked();
    expect(told.addresses.size * told.labels.length).toBeGreaterThan(0);
    await expectKept(served, told).finally(served.stop);
  });

  it('loses no update when two processes work at once', async () => {
    const both = await Promise.all([unlocked(), unlocked()]);
    try {
      const told = nothingTold();
      const { id } = await draft(both[0]);
      await Promise.all(
        both.map(async (served, which) => {
          await sign(served, id, KEYS[which]);
          for (let step = 0; step < 15; step++) await WORK.address(served, told);
        }),
      );
      expect(told.addresses.size).toBe(30);
      expect((await both[0].call('payment.show', { id })).signedBy).toHaveLength(2);
      await expectKept(both[1], told);
    } finally {
      await Promise.all(both.map((served) => served.stop()));
    }
  });
});
