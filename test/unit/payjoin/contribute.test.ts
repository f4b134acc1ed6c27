import { describe, expect, it } from 'vitest';
import { chooseCoin, contribute, proposalOf } from '../../../main/bitcoin/payjoin/contribute';
import { readOriginal } from '../../../main/bitcoin/payjoin/receiver';
import { ownInputFields } from '../../../main/bitcoin/psbt/build';
import { emptyPsbt, INPUT } from '../../../main/bitcoin/psbt/psbt';
import { statedFeeSats } from '../../../main/bitcoin/psbt/spent';
import { finalFields, witnessUtxoField } from '../../../main/bitcoin/psbt/values';
import { EMPTY } from '../../../main/bitcoin/transaction/bytes';
import { refusal } from '../../support/refusals';
import { coin, scriptOf, seeded, shop, TIP } from '../spend/samples';

const asked = { script: shop.scriptAt({ branch: 'receive', index: 0 }), sats: 100_000 };
const witness = { scriptSig: EMPTY, witness: [new Uint8Array(72), new Uint8Array(33)] };

/** One P2WPKH input of 500,000 sats, in a transaction of 153 vB. */
function original({ feeSats = 1530, sequence = 0xfffffffd, ...terms } = {}) {
  const inputs = [{ txid: coin(0).txid, vout: 0, sequence, scriptSig: EMPTY, witness: [] }];
  const psbt = emptyPsbt({
    version: 2,
    locktime: 0,
    inputs,
    outputs: [{ script: scriptOf('change'), sats: 400_000 - feeSats }, asked],
  });
  psbt.inputs[0] = [witnessUtxoField({ script: scriptOf('sender'), sats: 500_000 }), ...finalFields(witness)];
  return readOriginal(psbt, { contribution: null, minSatPerKvb: 0, substitution: true, ...terms }, asked);
}
const choose = (from, coins, exposed = [], seed = 1) =>
  chooseCoin(shop, from, { coins, exposed: new Set(exposed), tip: TIP }, seeded(seed));
function join(from, seed = 1) {
  const choice = choose(from, [coin(700_000)]);
  const input = ownInputFields(shop, { ...choice.coin, sequence: choice.sequence, previousTransaction: null });
  return contribute(shop, from, choice, { global: [], input, output: [] }, seeded(seed));
}
const amounts = ({ psbt }) => psbt.tx.outputs.map(({ sats }) => sats);

describe("the receiver's coin", () => {
  it('avoids the unnecessary-input heuristic where it can', () => {
    const [small, large] = [coin(20_000), coin(450_000)];
    for (let seed = 0; seed < 10; seed++) expect(choose(original(), [small, large], [], seed).coin).toBe(large);
    expect(choose(original(), [small]).coin).toBe(small);
  });

  it('is one that a sender has already seen, if that will do', () => {
    const coins = Array.from({ length: 20 }, () => coin(450_000));
    expect(choose(original(), coins, [coins[7].outpoint]).coin).toBe(coins[7]);
  });

  it("is old enough for the sender's sequence, which it copies", () => {
    const [young, old] = [coin(450_000, { height: 990 }), coin(20_000)];
    expect(choose(original({ sequence: 144 }), [young, old])).toMatchObject({ coin: old, sequence: 144 });
    expect(() => choose(original({ sequence: 144 }), [young])).toThrow(refusal('no-coin-to-add'));
  });

  it('goes in at a random place, and only it is described in the reply', () => {
    expect(new Set([1, 2, 3, 4, 5, 6].map((seed) => join(original(), seed).inputIndex))).toEqual(new Set([0, 1]));
    const draft = join(original());
    const { global, inputs, outputs } = proposalOf(draft, witness);
    expect([...global, ...inputs[1 - draft.inputIndex], ...outputs.flat()]).toEqual([]);
    expect(inputs[draft.inputIndex].map(({ type }) => type)).toEqual([INPUT.witnessUtxo, INPUT.finalWitness]);
  });
});

describe("the fee for the receiver's coin", () => {
  it("keeps the original's rate, out of our output when the sender offers nothing", () => {
    const draft = join(original());
    expect(statedFeeSats(draft.psbt)).toBe(10 * (153 + 105));
    expect(amounts(draft)).toEqual([398_470, 800_000 - 1050]);
  });

  it("takes no more of an offer than the sender's checklist allows", () => {
    expect(amounts(join(original({ contribution: { outputIndex: 0, maxSats: 300 } })))).toEqual([
      398_170,
      800_000 - 750,
    ]);
    expect(amounts(join(original({ contribution: { outputIndex: 0, maxSats: 9000 } })))).toEqual([
      398_470 - 680,
      800_000 - 370,
    ]);
  });

  it.each([1, 2])('ignores an offer from output %i, which is ours or missing', (outputIndex) => {
    expect(amounts(join(original({ contribution: { outputIndex, maxSats: 300 } })))).toEqual(amounts(join(original())));
  });

  it("does not lift the sender's own inputs to a rate far above the one that it signed for", () => {
    expect(() => join(original({ feeSats: 153, minSatPerKvb: 30_000 }))).toThrow(refusal('payjoin-too-dear'));
  });

  it("meets the sender's least rate, unless that would burn the payment", () => {
    expect(statedFeeSats(join(original({ minSatPerKvb: 12_000 })).psbt)).toBe(12 * (153 + 105));
    for (const dear of [{ minSatPerKvb: 60_000 }, { feeSats: 15_300 }]) {
      expect(() => join(original(dear))).toThrow(expect.objectContaining({ answer: 'not-enough-money' }));
    }
  });
});
