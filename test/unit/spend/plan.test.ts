import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arrange } from '../../../main/bitcoin/spend/arrange';
import { ancestorShortfallSats } from '../../../main/bitcoin/spend/fees';
import { planSpend } from '../../../main/bitcoin/spend/spend';
import { dataScript } from '../../../main/bitcoin/transaction/script';
import { totalSats } from '../../../shared/amounts';
import { refusal } from '../../support/refusals';
import { coin, legacyVault, scriptOf, seeded, TIP, vault } from './samples';

const to = (sats, paysFee = false) => ({ script: scriptOf(`payee ${sats}`), sats, paysFee });
const plan = (recipients, pool, more = {}, wallet = vault) =>
  planSpend(wallet, { recipients, pool, required: [], satPerKvb: 2000, mempool: new Map(), ...more }, TIP);
const picked = ({ coins }) => coins.map(({ sats }) => sats).sort((a, b) => a - b);
/** What these coins can pay with no change. */
const whole = (coins, more = {}) => plan([to('max')], coins, more).payments[0].sats;

describe('coin selection', () => {
  it('takes a changeless match over a single coin with change', () => {
    const match = [coin(30_000), coin(50_000), coin(70_000)];
    const result = plan([to(whole(match))], [coin(1_000_000), ...match, coin(11_000), coin(400_000)]);
    expect(result).toMatchObject({ changeSats: 0, findings: [] });
    expect(picked(result)).toEqual([30_000, 50_000, 70_000]);
  });

  it('takes change when the match would waste more at a high rate', () => {
    const match = [coin(300_000), coin(500_000), coin(700_000)];
    const rate = { satPerKvb: 100_000 };
    expect(picked(plan([to(whole(match, rate))], [coin(10_000_000), ...match], rate))).toEqual([10_000_000]);
  });

  it('adds coins for a match only if it pays within 2.5% of the rate', () => {
    const match = [coin(300_000), coin(500_000)];
    const rate = { satPerKvb: 10_000 };
    const pay = (surplusSats) => plan([to(whole(match, rate) - surplusSats)], [coin(10_000_000), ...match], rate);
    expect(picked(pay(62))).toEqual([300_000, 500_000]);
    expect(pay(63).feeSats).toBe(10 * pay(63).vsize);
  });

  it('takes the smallest coin that leaves useful change', () => {
    expect(picked(plan([to(100_000)], [coin(5_000_000), coin(102_000), coin(200_000), coin(900_000)]))).toEqual([
      200_000,
    ]);
  });

  it("spends a reused address's coins together, less any that cost more than they bring", () => {
    const place = { branch: 'receive', index: 0 };
    const reused = [coin(500_000, { place }), coin(20_000, { place }), coin(200, { place })];
    expect(picked(plan([to(100_000)], reused))).toEqual([20_000, 500_000]);
    expect(picked(plan([to(100_000)], [...reused, coin(3_000_000)]))).toEqual([3_000_000]);
  });

  it('spends exactly the coins chosen, even one that costs more than it brings', () => {
    expect(picked(plan([to(1000)], [], { required: [coin(200), coin(90_000), coin(80_000)] }))).toEqual([
      200, 80_000, 90_000,
    ]);
  });

  it('turns to unconfirmed coins last, and then lifts their parents to the rate', () => {
    const young = coin(900_000, { height: null });
    const mempool = new Map([[young.txid, { vsize: 200, feeSats: 200, parents: [] }]]);
    expect(picked(plan([to(100_000)], [young, coin(60_000), coin(70_000)], { mempool }))).toEqual([60_000, 70_000]);
    const result = plan([to(500_000)], [young, coin(60_000)], { mempool });
    expect(result.feeSats + 200).toBe(2 * (result.vsize + 200));
    expect(result.findings).toMatchObject([{ code: 'ancestor-fee' }]);
  });

  it('counts a shared ancestor once, and none that is mined without help', () => {
    const mempool = new Map([
      ['rich', { vsize: 100, feeSats: 9000, parents: [] }],
      ['poor', { vsize: 100, feeSats: 100, parents: ['rich'] }],
    ]);
    const twins = [1, 2].map(() => coin(5000, { txid: 'poor', height: null }));
    expect(ancestorShortfallSats(twins, mempool, 5000)).toBe(400);
  });

  it('never does worse than trying every subset', () => {
    const amounts = fc.array(fc.integer({ min: 2000, max: 30_000 }), { minLength: 1, maxLength: 6 });
    const check = (values, sats) => {
      const pool = values.map((value) => coin(value));
      const subsets = Array.from({ length: 2 ** pool.length - 1 }, (_, mask) =>
        pool.filter((_, bit) => (mask + 1) & (1 << bit)),
      );
      const plans = subsets
        .filter((required) => whole(required) >= sats)
        .map((required) => plan([to(sats)], [], { required }));
      if (plans.length === 0) return void expect(() => plan([to(sats)], pool)).toThrow(refusal('insufficient-funds'));
      const result = plan([to(sats)], pool);
      const sameKind = plans.filter(({ changeSats }) => changeSats > 0 === result.changeSats > 0);
      expect(result.feeSats).toBe(Math.min(...sameKind.map(({ feeSats }) => feeSats)));
      const fewest = Math.min(...plans.map(({ coins }) => coins.length));
      const exact = plans.some(
        ({ changeSats, coins, feeSats, vsize }) =>
          !changeSats &&
          coins.length <= fewest + 2 &&
          feeSats - 2 * vsize <= (coins.length === fewest ? 289 : vsize / 20),
      );
      if (exact) expect(result.changeSats).toBe(0);
    };
    fc.assert(fc.property(amounts, fc.integer({ min: 1000, max: 70_000 }), check), { seed: 1, numRuns: 60 });
  });
});

describe('building', () => {
  it('balances inputs against outputs and fee, at no less than the rate, with no dust', () => {
    const coins = fc.array(fc.record({ sats: fc.integer({ min: 1, max: 5_000_000 }), index: fc.nat(30) }), {
      maxLength: 40,
    });
    const recipients = fc.array(fc.tuple(fc.integer({ min: 294, max: 3_000_000 }), fc.boolean()), {
      minLength: 1,
      maxLength: 5,
    });
    let built = 0;
    const check = (given, wanted, satPerKvb, withMax, wallet) => {
      const pool = given.map(({ sats, index }) => coin(sats, { place: { branch: 'receive', index } }));
      const asked = withMax
        ? [...wanted.map(([sats]) => to(sats)), to('max')]
        : wanted.map(([sats, pays]) => to(sats, pays));
      let result;
      try {
        result = plan(asked, pool, { satPerKvb }, wallet);
      } catch (error) {
        return void expect(['insufficient-funds', 'dust-output']).toContain(error.code);
      }
      built++;
      const { inputs, outputs } = arrange(wallet, result, { branch: 'change', index: 0 }, TIP, seeded(built));
      expect(totalSats(inputs)).toBe(totalSats(outputs) + result.feeSats);
      expect(new Set(inputs.map(({ outpoint }) => outpoint)).size).toBe(inputs.length);
      const atRate = Math.ceil((result.vsize * satPerKvb) / 1000);
      expect(result.feeSats).toBeGreaterThanOrEqual(atRate);
      if (result.changeSats > 0 || withMax) expect(result.feeSats).toBe(atRate);
      else expect(result.feeSats - atRate).toBeLessThan(541 + (44 * satPerKvb) / 1000);
      expect(Math.min(...outputs.map(({ sats }) => sats))).toBeGreaterThanOrEqual(294);
      asked.forEach(({ sats, paysFee }, index) => {
        if (sats !== 'max' && !paysFee) expect(result.payments[index].sats).toBe(sats);
      });
    };
    const rates = fc.integer({ min: 100, max: 200_000 });
    fc.assert(fc.property(coins, recipients, rates, fc.boolean(), fc.constantFrom(vault, legacyVault), check), {
      seed: 1,
      numRuns: 500,
    });
    expect(built).toBeGreaterThan(100);
  });

  it('A5: gives dust change to the fee, and says so', () => {
    const only = [coin(100_000)];
    const result = plan([to(whole(only) - 250)], only);
    expect(result).toMatchObject({ changeSats: 0, feeSats: 2 * result.vsize + 250 });
    expect(result.findings).toMatchObject([{ code: 'dust-change', message: expect.stringContaining('250 sats') }]);
    expect(plan([to(whole(only) - 86 - 330)], only).changeSats).toBe(330);
  });

  it.each([10, 100])('A5: keeps all change that is not dust at %i sat/vB, and adds no coin to make some', (rate) => {
    const more = { satPerKvb: 1000 * rate, required: [coin(100_000)] };
    const most = whole([], more) - 43 * rate;
    expect(plan([to(most - 330)], [], more).changeSats).toBe(330);
    expect(plan([to(most - 329)], [coin(900_000)], more)).toMatchObject({ changeSats: 0, coins: more.required });
  });

  it('shares the fee among the amounts that pay it', () => {
    const result = plan([to(10_000, true), to(20_000), to(30_000, true)], [coin(500_000)], { satPerKvb: 1000 });
    const half = result.feeSats / 2;
    expect(result.payments.map(({ sats }) => sats)).toEqual([
      10_000 - Math.ceil(half),
      20_000,
      30_000 - Math.floor(half),
    ]);
    expect(result.changeSats).toBe(440_000);
    expect(plan([to(500_000, true)], [coin(500_000)]).payments[0].sats).toBe(whole([coin(500_000)]));
  });

  it('refuses dust, before or after the fee', () => {
    expect(() => plan([to(5000), to(293)], [coin(500_000)])).toThrow(
      refusal('dust-output', { recipientIndex: 1, limitSats: 294 }),
    );
    expect(() => plan([to(400, true)], [coin(500_000)])).toThrow(refusal('dust-output'));
  });

  it('refuses two maximums, and one satoshi more than there is', () => {
    const pool = [coin(10_000), coin(20_000), coin(33_333)];
    expect(() => plan([to('max'), to('max')], pool)).toThrow(refusal('bad-amount'));
    expect(picked(plan([to(whole(pool))], pool))).toHaveLength(3);
    expect(() => plan([to(whole(pool) + 1)], pool)).toThrow(
      refusal('insufficient-funds', { neededSats: 63_334, availableSats: 63_333 }),
    );
  });

  it('keeps change when data is the only other output', () => {
    const result = plan([], [coin(600), coin(10_000)], { dataScript: dataScript(Uint8Array.of(1)) });
    expect(result.changeSats).toBe(10_000 - result.feeSats);
  });

  it('A6: refuses more than the standard size, and says how many coins fit', () => {
    const pool = Array.from({ length: 1200 }, () => coin(10_000));
    const coinsThatFit = Math.floor((400_000 - 174) / vault.inputWeight(0));
    expect(() => plan([to('max')], pool)).toThrow(refusal('too-large', { coinsThatFit, coinCount: 1200 }));
    expect(() => plan([to(11_000_000)], pool)).toThrow(refusal('too-large'));
    expect(plan([to('max')], pool.slice(0, coinsThatFit)).vsize).toBeLessThanOrEqual(100_000);
    expect(() => plan([to('max')], pool.slice(0, coinsThatFit + 1))).toThrow(refusal('too-large'));
  });

  it('signals RBF, puts change anywhere, and locks to the tip or now and then a little before', () => {
    const result = plan([to(1000), to(2000)], [coin(500_000)]);
    const random = seeded('order');
    const tries = Array.from({ length: 200 }, () =>
      arrange(vault, result, { branch: 'change', index: 0 }, TIP, random),
    );
    expect(tries[0].inputs[0].sequence).toBe(0xfffffffd);
    expect(new Set(tries.map(({ outputs }) => outputs.findIndex(({ place }) => place))).size).toBe(3);
    const earlier = tries.map(({ locktime }) => TIP.height - locktime).filter(Boolean);
    expect(earlier.length).toBeGreaterThan(5);
    expect(earlier.length).toBeLessThan(40);
    expect(earlier.every((blocks) => blocks > 0 && blocks < 100)).toBe(true);
  });
});
