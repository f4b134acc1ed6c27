import { describe, expect, it } from 'vitest';
import { arrange } from '../../../main/bitcoin/spend/arrange';
import { recoveryOf } from '../../../main/bitcoin/spend/paths';
import { planSpend } from '../../../main/bitcoin/spend/spend';
import { refusal } from '../../support/refusals';
import { coin, lockedBy, scriptOf, seeded, TIP, vault } from './samples';

const heirs = lockedBy('older(100)');
const aged = (sats, confirmations) => coin(sats, { height: TIP.height - confirmations + 1 });
const plan = (wallet, sats, pool, pathIndex = undefined, tip = TIP) =>
  planSpend(
    wallet,
    { recipients: [{ script: scriptOf('payee'), sats }], pool, required: [], satPerKvb: 2000, mempool: new Map() },
    tip,
    pathIndex,
  );
const arranged = (wallet, result) => arrange(wallet, result, { branch: 'change', index: 0 }, TIP, seeded(1));

describe('spending paths', () => {
  it('takes the cheapest path that is open, with its sequence and its fee', () => {
    const [before, after] = [99, 100].map((confirmations) => plan(heirs, 5000, [aged(90_000, confirmations)]));
    expect([before.path.index, after.path.index]).toEqual([0, 1]);
    expect(after.feeSats).toBeLessThan(before.feeSats);
    expect(arranged(heirs, after).inputs[0].sequence).toBe(100);
  });

  it('leaves no young coin behind in a sweep for the sake of a cheaper path', () => {
    const pool = [aged(90_000, 200), aged(80_000, 3)];
    expect(plan(heirs, 'max', pool)).toMatchObject({ path: { index: 0 }, coins: pool });
    expect(plan(heirs, 'max', pool, 1).coins).toEqual([pool[0]]);
  });

  it('says when enough coins will be open', () => {
    const pool = [aged(50_000, 100), aged(50_000, 90), aged(50_000, 60), aged(50_000, 1)];
    expect(() => plan(heirs, 120_000, pool, 1)).toThrow(refusal('path-not-open', { inBlocks: 40, height: 1040 }));
    expect(() => plan(heirs, 'max', pool.slice(1), 1)).toThrow(refusal('path-not-open', { inBlocks: 10 }));
    expect(() => plan(heirs, 900_000, pool, 1)).toThrow(refusal('insufficient-funds'));
    expect(() => plan(heirs, 5000, pool, 2)).toThrow(refusal('no-such-path'));
  });

  it('sets the locktime of a height or a date, once it has passed', () => {
    const pool = [aged(90_000, 5)];
    expect(() => plan(lockedBy('after(1001)'), 5000, pool, 1)).toThrow(refusal('path-not-open', { inBlocks: 1 }));
    const byHeight = lockedBy('after(1000)');
    expect(arranged(byHeight, plan(byHeight, 5000, pool, 1)).locktime).toBe(1000);
    expect(() => plan(lockedBy(`after(${TIP.medianTime})`), 5000, pool, 1)).toThrow(refusal('path-not-open'));
    const byDate = lockedBy(`after(${TIP.medianTime - 1})`);
    expect(arranged(byDate, plan(byDate, 5000, pool, 1)).locktime).toBe(TIP.medianTime - 1);
  });

  it('counts a relative lock in seconds from the block of each coin, and promises no height for it', () => {
    const sequence = 2 ** 22 + 10;
    const wallet = lockedBy(`older(${sequence})`);
    const secondsOld = (seconds) => coin(90_000, { time: TIP.medianTime - seconds });
    expect(arranged(wallet, plan(wallet, 5000, [secondsOld(5120)], 1)).inputs[0].sequence).toBe(sequence);
    expect(() => plan(wallet, 5000, [secondsOld(5119)], 1)).toThrow(refusal('path-not-open', { inBlocks: 1 }));
    expect(() => plan(wallet, 5000, [secondsOld(0)], 1)).not.toThrow(/at height/);
    expect(recoveryOf(wallet, { height: null, time: 0 }, TIP)).toEqual({ pathIndex: 1, inBlocks: 9, due: false });
  });

  it('calls a coin due only when moving it would help', () => {
    expect(recoveryOf(heirs, aged(1, 75), TIP)).toEqual({ pathIndex: 1, inBlocks: 25, due: true });
    expect(recoveryOf(heirs, aged(1, 74), TIP)).toEqual({ pathIndex: 1, inBlocks: 26, due: false });
    expect(recoveryOf(lockedBy('after(900)'), aged(1, 500), TIP)).toEqual({ pathIndex: 1, inBlocks: 0, due: false });
    expect(recoveryOf(vault, aged(1, 500), TIP)).toBeNull();
  });
});
