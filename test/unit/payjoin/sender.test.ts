import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkEndpoint, checkRoute } from '../../../main/bitcoin/payjoin/endpoint';
import { checkProposal } from '../../../main/bitcoin/payjoin/proposal';
import { makeOffer } from '../../../main/bitcoin/payjoin/sender';
import { buildPsbt } from '../../../main/bitcoin/psbt/build';
import { field, fieldsOf, GLOBAL, INPUT, OUTPUT, withoutFields } from '../../../main/bitcoin/psbt/psbt';
import { finalFields, witnessUtxoField } from '../../../main/bitcoin/psbt/values';
import { EMPTY, equalBytes } from '../../../main/bitcoin/transaction/bytes';
import { serializeTransaction } from '../../../main/bitcoin/transaction/transaction';
import { refusal } from '../../support/refusals';
import { coin, scriptOf, vault } from '../spend/samples';

const SEQUENCE = 0xfffffffd;
const [PAYEE, OTHER, CHANGE] = [0, 1, 2];
const change = { branch: 'change', index: 0 };
const witnessOf = (...sizes) => ({ scriptSig: EMPTY, witness: sizes.map((size) => new Uint8Array(size).fill(1)) });
const signed = buildPsbt(vault, {
  inputs: [coin(300_000), coin(200_000)].map((each) => ({ ...each, sequence: SEQUENCE, previousTransaction: null })),
  outputs: [
    { script: scriptOf('shop'), sats: 100_000 },
    { script: scriptOf('rent'), sats: 50_000 },
    { script: vault.scriptAt(change), sats: 346_750, place: change },
  ],
  locktime: 1000,
});
const payment = {
  psbt: signed,
  satisfactions: [0, 1].map(() => witnessOf(0, 72, 72, 105)),
  inputWeight: vault.inputWeight(0),
  payeeIndex: PAYEE,
  changeIndex: CHANGE,
  substitution: true,
  relaySatPerKvb: 1000,
};
const offer = makeOffer(payment);
const strict = makeOffer({ ...payment, substitution: false });
const { maxSats } = offer.terms.contribution;
const theirs = coin(70_000);
const ourThirdCoin = coin(70_000);
const owns = (outpoint, script) => outpoint === ourThirdCoin.outpoint || equalBytes(script, vault.scriptAt(change));

/** An honest receiver's proposal, with its input in the middle, after `tamper` has had its way. */
function proposal(tamper = (_psbt) => undefined) {
  const tx = structuredClone(signed.tx);
  tx.inputs.splice(1, 0, { txid: theirs.txid, vout: 0, sequence: SEQUENCE, scriptSig: EMPTY, witness: [] });
  tx.outputs[PAYEE].sats += theirs.sats;
  tx.outputs[CHANGE].sats -= 680;
  const added = [witnessUtxoField({ script: scriptOf('till'), sats: theirs.sats }), ...finalFields(witnessOf(72, 33))];
  const psbt = { tx, global: [], inputs: [[], added, []], outputs: [[], [], []] };
  tamper(psbt);
  return psbt;
}
const move = (psbt, from, to, sats) => {
  if (from !== null) psbt.tx.outputs[from].sats -= sats;
  if (to !== null) psbt.tx.outputs[to].sats += sats;
};
const drop = (psbt, list, index) => [psbt.tx[list].splice(index, 1), psbt[list].splice(index, 1)];
const [keyPath] = fieldsOf(signed.inputs[0], INPUT.derivation);

describe("the sender's checklist", () => {
  it('sends no key, origin or script of ours', () => {
    const { global, inputs, outputs } = offer.original;
    expect([...global, ...outputs.flat()]).toEqual([]);
    expect(new Set(inputs.flat().map(({ type }) => type))).toEqual(new Set([INPUT.witnessUtxo, INPUT.finalWitness]));
    expect(offer.terms).toEqual({
      contribution: { outputIndex: CHANGE, maxSats: 1050 },
      minSatPerKvb: 9000,
      substitution: true,
    });
  });

  it('takes an honest proposal, with our own fields back and none that the receiver slipped in', () => {
    const stray = field(INPUT.sighashType, Uint8Array.of(2, 0, 0, 0));
    const checked = checkProposal(
      strict,
      proposal((psbt) => psbt.inputs[0].push(stray)),
      owns,
    );
    expect(checked).toMatchObject({ addedInputs: 1, contributionSats: 680, substituted: false });
    expect([checked.psbt.inputs[0], checked.psbt.inputs[2]]).toEqual(signed.inputs);
    expect(checked.psbt.outputs).toEqual(signed.outputs);
  });

  it.each([
    ['version', 'a new version', (psbt) => psbt.tx.version++],
    ['locktime', 'a new locktime', (psbt) => psbt.tx.locktime++],
    ['key-paths', 'global xpubs', (psbt) => psbt.global.push(...fieldsOf(signed.global, GLOBAL.xpub))],
    ['key-paths', 'a key path on an input', (psbt) => psbt.inputs[1].push(keyPath)],
    [
      'key-paths',
      'a key path on an output',
      (psbt) => psbt.outputs[PAYEE].push({ ...keyPath, type: OUTPUT.derivation }),
    ],
    [
      'partial-signature',
      'a partial signature',
      (psbt) => psbt.inputs[0].push({ ...keyPath, type: INPUT.partialSignature }),
    ],
    ['sequence-changed', 'a new sequence on all inputs', (psbt) => psbt.tx.inputs.map((input) => input.sequence++)],
    ['mixed-sequences', 'another sequence on its input', (psbt) => psbt.tx.inputs[1].sequence++],
    ['our-input-finalised', 'our input finalised', (psbt) => psbt.inputs[0].push(...offer.original.inputs[0])],
    ['their-input-unsigned', 'its input unsigned', (psbt) => psbt.inputs[1].pop()],
    ['their-input-unstated', 'no amount for its input', (psbt) => psbt.inputs[1].shift()],
    [
      'their-input-unstated',
      'a false previous transaction',
      (psbt) => psbt.inputs[1].push(field(INPUT.previousTransaction, serializeTransaction(signed.tx))),
    ],
    [
      'their-input-ours',
      'our coin under a false script',
      (psbt) => Object.assign(psbt.tx.inputs[1], { txid: ourThirdCoin.txid }),
    ],
    [
      'their-input-ours',
      'our coin that no sync has seen',
      (psbt) => psbt.inputs[1].splice(0, 1, witnessUtxoField({ script: vault.scriptAt(change), sats: 70_000 })),
    ],
    ['input-missing', 'one of our inputs gone', (psbt) => drop(psbt, 'inputs', 2)],
    ['input-missing', 'our inputs reordered', (psbt) => psbt.tx.inputs.reverse()],
    ['input-repeated', 'one of our inputs twice', (psbt) => Object.assign(psbt.tx.inputs[1], psbt.tx.inputs[0])],
    ['output-missing', 'our change gone', (psbt) => drop(psbt, 'outputs', CHANGE)],
    [
      'output-missing',
      'our change redirected',
      (psbt) => Object.assign(psbt.tx.outputs[CHANGE], { script: scriptOf('thief') }),
    ],
    ['output-missing', 'our outputs reordered', (psbt) => psbt.tx.outputs.reverse()],
    ['output-decreased', "another recipient's output lowered", (psbt) => move(psbt, OTHER, PAYEE, 1)],
    ['fee-decreased', 'a lower fee', (psbt) => move(psbt, null, PAYEE, 681)],
    ['contribution-over-limit', 'more than we offered', (psbt) => move(psbt, CHANGE, null, maxSats - 679)],
    ['contribution-not-fee', 'our contribution pocketed', (psbt) => move(psbt, null, PAYEE, 1)],
    [
      'contribution-not-inputs',
      'a contribution for no input',
      (psbt) => [drop(psbt, 'inputs', 1), move(psbt, PAYEE, null, theirs.sats)],
    ],
    [
      'fee-rate',
      'an input too heavy for its fee',
      (psbt) => psbt.inputs[1].splice(1, 1, ...finalFields(witnessOf(500))),
    ],
    [
      'size',
      'a transaction too large to relay',
      (psbt) => psbt.inputs[1].splice(1, 1, ...finalFields(witnessOf(400_000))),
    ],
  ])('%s: refuses %s', (rule, _what, tamper) => {
    expect(() => checkProposal(offer, proposal(tamper), owns)).toThrow(refusal('bad-proposal', { rule }));
  });

  it('believes our own amounts, whatever the receiver says of our inputs', () => {
    const inflate = (psbt) => {
      psbt.inputs[0] = [
        ...withoutFields(psbt.inputs[0], INPUT.witnessUtxo),
        witnessUtxoField({ script: scriptOf('x'), sats: 900_000 }),
      ];
      move(psbt, null, PAYEE, 2000);
    };
    expect(() => checkProposal(offer, proposal(inflate), owns)).toThrow(
      refusal('bad-proposal', { rule: 'fee-decreased' }),
    );
  });

  it.each([
    ['replaced', (psbt) => Object.assign(psbt.tx.outputs[PAYEE], { script: scriptOf('cold') })],
    [
      'split',
      (psbt) => [
        move(psbt, PAYEE, null, 90_310),
        psbt.tx.outputs.unshift({ script: scriptOf('cold'), sats: 90_000 }),
        psbt.outputs.unshift([]),
      ],
    ],
  ])("allows the receiver's output to be %s, unless pjos=0", (_what, tamper) => {
    expect(checkProposal(offer, proposal(tamper), owns).substituted).toBe(true);
    expect(() => checkProposal(strict, proposal(tamper), owns)).toThrow(
      refusal('bad-proposal', { rule: 'substitution' }),
    );
  });

  it('offers nothing without change, and then takes a proposal that adds nothing', () => {
    const changeless = makeOffer({ ...payment, changeIndex: null });
    expect(changeless.terms.contribution).toBeNull();
    expect(() => checkProposal(changeless, proposal(), owns)).toThrow(
      refusal('bad-proposal', { rule: 'output-decreased' }),
    );
    expect(
      checkProposal(changeless, { tx: signed.tx, global: [], inputs: [[], []], outputs: [[], [], []] }, owns)
        .addedInputs,
    ).toBe(0);
  });

  it('never loses more than it offered, however the amounts are moved', () => {
    const end = fc.constantFrom(PAYEE, OTHER, CHANGE, null);
    let accepted = 0;
    const check = (moves) => {
      let outputs;
      try {
        outputs = checkProposal(
          offer,
          proposal((psbt) => moves.map((each) => move(psbt, ...each))),
          owns,
        ).psbt.tx.outputs;
      } catch (error) {
        return error.code === 'bad-proposal';
      }
      accepted++;
      return outputs[OTHER].sats >= 50_000 && outputs[CHANGE].sats >= 346_750 - maxSats;
    };
    fc.assert(fc.property(fc.array(fc.tuple(end, end, fc.nat(800)), { maxLength: 3 }), check), {
      seed: 1,
      numRuns: 500,
    });
    expect(accepted).toBeGreaterThan(50);
  });
});

describe('endpoints', () => {
  it('needs a proxy for an onion', () => {
    const onion = new URL('http://abcdef.onion/');
    expect(() => checkRoute(onion, undefined)).toThrow(refusal('proxy-needed'));
    expect(() => checkRoute(onion, '127.0.0.1:9050')).not.toThrow();
  });

  it.each([
    ['https://shop.example/pj', 'mainnet'],
    ['http://abcdef.onion/pj', 'mainnet'],
    ['http://127.0.0.1:8000/', 'regtest'],
  ])('takes %s on %s', (url, network) => expect(checkEndpoint(url, network).href).toBe(url));

  it.each([
    ['http://shop.example/pj', 'regtest'],
    ['http://127.0.0.1:8000/', 'signet'],
    ['http://127.0.0.1.shop.example/', 'regtest'],
    ['http://a.onion.shop.example/', 'mainnet'],
    ['http://a.onion@shop.example/', 'mainnet'],
    ['https://user:secret@shop.example/', 'mainnet'],
    ['ftp://a.onion/', 'mainnet'],
    ['shop', 'mainnet'],
  ])('refuses %s on %s', (url, network) =>
    expect(() => checkEndpoint(url, network)).toThrow(refusal('bad-payjoin-endpoint')),
  );
});
