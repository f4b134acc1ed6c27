import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { FUZZ_SCALE } from '../../support/fuzz';
import { startEverySource } from './every-source';
import { newTreasury, viewOf } from './treasury';

const GAP = 1000;

let stage;
let apps;
beforeAll(async () => {
  stage = await startEverySource();
  apps = await stage.apps();
});
afterAll(() => stage.close());

/** Each is within the gap of the one before it on its branch, and they are paid in any order. */
const payments = fc
  .array(
    fc.record({
      branch: fc.constantFrom('receive', 'receive', 'receive', 'change'),
      skipped: fc.oneof(fc.integer({ min: 0, max: GAP - 1 }), fc.integer({ min: 600, max: GAP - 1 })),
      turn: fc.nat(1000),
      sats: fc.integer({ min: 1000, max: 1_000_000 }),
      afterwards: fc.constantFrom('block', 'block', 'nothing', 'reorganisation'),
    }),
    { minLength: 4, maxLength: 6 },
  )
  .map((list) => {
    const last = { receive: -1, change: -1 };
    const placed = list.map((payment) => {
      last[payment.branch] += payment.skipped + 1;
      return { ...payment, index: last[payment.branch] };
    });
    return placed.sort((a, b) => a.turn - b.turn);
  });

test('a restore through any source finds every coin, in whatever order the addresses were paid', {
  timeout: 600_000 * FUZZ_SCALE,
}, async () => {
  const { node } = stage;
  const property = fc.asyncProperty(payments, async (list) => {
    const treasury = await newTreasury(node);
    for (const { branch, index, sats, afterwards } of list) {
      await node.fund(await treasury[branch](index), sats);
      if (afterwards === 'nothing') continue;
      const [block] = await node.mine();
      if (afterwards === 'block') continue;
      await node.rpc('invalidateblock', block);
      await node.rpc('generateblock', await node.newAddress(), []);
      await node.mine();
    }
    await stage.settle();
    for (const [name, quorate] of apps) {
      const wallet = await treasury.importInto(quorate);
      await quorate.call('chain.setGap', { wallet, gap: GAP });
      const { sync, coins } = viewOf(quorate, wallet);
      expect((await sync()).scan, name).toBe('done');
      expect((await coins()).map(({ sats }) => sats).sort(), name).toEqual(list.map(({ sats }) => sats).sort());
      await quorate.call('wallet.delete', { wallet });
    }
  });
  await fc.assert(property, { seed: 14, numRuns: 2 * FUZZ_SCALE, endOnFailure: true });
});
