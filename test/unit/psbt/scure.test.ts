import { secp256k1 } from '@noble/curves/secp256k1.js';
import { RawTx, Transaction } from '@scure/btc-signer';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { Sighasher } from '../../../main/bitcoin/transaction/sighash';
import { compactOf } from '../../../main/bitcoin/transaction/signature';
import { dustLimitSats, weightOf } from '../../../main/bitcoin/transaction/size';
import {
  parseTransaction,
  serializeTransaction,
  serializeWithoutWitness,
  txidOf,
  unsignedOf,
} from '../../../main/bitcoin/transaction/transaction';
import { makeQuorum, seeded } from '../../support/quorum';

const LAX = {
  allowUnknownOutputs: true,
  allowUnknownInputs: true,
  disableScriptCheck: true,
  allowUnknownVersion: true,
};
const bytes = (minLength, maxLength) => fc.uint8Array({ minLength, maxLength, size: 'max' });
const uint32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const output = fc.record({ sats: fc.integer({ min: 0, max: 21e14 }), script: bytes(0, 300) });
const input = fc.record({
  txid: bytes(32, 32).map(toHex),
  vout: uint32,
  sequence: uint32,
  scriptSig: bytes(0, 300),
  witness: fc.array(bytes(0, 300), { maxLength: 3 }),
});
const transaction = fc.record({
  version: fc.integer({ min: 0, max: 3 }),
  locktime: uint32,
  inputs: fc.array(input, { minLength: 1, maxLength: 6 }),
  outputs: fc.array(output, { minLength: 1, maxLength: 4 }),
});

function scureBytes(tx) {
  const segwitFlag = tx.inputs.some(({ witness }) => witness.length > 0);
  return RawTx.encode({
    version: tx.version,
    lockTime: tx.locktime,
    segwitFlag,
    inputs: tx.inputs.map(({ txid, vout, sequence, scriptSig }) => ({
      txid: fromHex(txid),
      index: vout,
      sequence,
      finalScriptSig: scriptSig,
    })),
    outputs: tx.outputs.map(({ sats, script }) => ({ amount: BigInt(sats), script })),
    witnesses: segwitFlag ? tx.inputs.map(({ witness }) => witness) : undefined,
  });
}

function expectSameDigests(tx, spent, order, leafScript) {
  const ours = new Sighasher(tx, spent);
  const theirs = Transaction.fromRaw(serializeWithoutWitness(unsignedOf(tx)), LAX);
  const code = Uint8Array.of(32, ...seeded('code'), 0xac);
  const [scripts, amounts] = [spent.map(({ script }) => script), spent.map(({ sats }) => BigInt(sats))];
  for (const index of order) {
    expect(ours.legacy(index, code)).toEqual(theirs.preimageLegacy(index, code, 1));
    expect(ours.segwit(index, code)).toEqual(theirs.preimageWitnessV0(index, code, 1, amounts[index]));
    for (const type of [0, 1]) {
      expect(ours.taproot(index, null, type)).toEqual(theirs.preimageWitnessV1(index, scripts, type, amounts));
      expect(ours.taproot(index, leafScript.hash, type)).toEqual(
        theirs.preimageWitnessV1(index, scripts, type, amounts, undefined, leafScript.script, 0xc0),
      );
    }
  }
}

describe('each fast path equals @scure/btc-signer', () => {
  const [leaf] = makeQuorum({ scriptType: 'p2tr' }).wallet.outputAt({ branch: 'receive', index: 0 }).taproot.leaves;

  it('in writing, reading, naming and weighing transactions', () => {
    fc.assert(
      fc.property(transaction, (tx) => {
        const raw = scureBytes(tx);
        expect(toHex(serializeTransaction(tx))).toBe(toHex(raw));
        expect(toHex(scureBytes(parseTransaction(raw)))).toBe(toHex(raw));
        const stripped = scureBytes({ ...tx, inputs: tx.inputs.map((each) => ({ ...each, witness: [] })) });
        expect(weightOf(tx)).toBe(3 * stripped.length + raw.length);
        expect(txidOf(tx)).toBe(Transaction.fromRaw(raw, LAX).id);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it('in sighashes, asked for in any order', () => {
    fc.assert(
      fc.property(
        transaction,
        fc.array(output, { minLength: 6, maxLength: 6 }),
        fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
        (tx, spent, order) =>
          expectSameDigests(
            tx,
            spent.slice(0, tx.inputs.length),
            order.map((at) => at % tx.inputs.length),
            leaf,
          ),
      ),
      { seed: 2, numRuns: 30 },
    );
  });

  it('in sighashes past 252 inputs, where the count grows to three bytes', () => {
    const [tx] = fc.sample(transaction, { seed: 3, numRuns: 1 });
    const inputs = Array.from({ length: 260 }, (_, vout) => ({ ...tx.inputs[0], vout }));
    expectSameDigests(
      { ...tx, inputs },
      inputs.map(() => tx.outputs[0]),
      [0, 259],
      leaf,
    );
  });

  it('in reading DER, sound or damaged', () => {
    const scalar = fc
      .integer({ min: 1, max: 255 })
      .chain((bits) => fc.bigInt({ min: 1n << BigInt(bits - 1), max: 1n << BigInt(bits) }));
    const scure = (der) => {
      try {
        return secp256k1.Signature.fromBytes(der, 'der').toBytes('compact');
      } catch {
        return null;
      }
    };
    fc.assert(
      fc.property(scalar, scalar, fc.nat(5), fc.nat(255), (r, s, at, byte) => {
        const der = new secp256k1.Signature(r, s).toBytes('der');
        expect(compactOf(Uint8Array.of(...der, 1))).toEqual(scure(der));
        der[at] = byte;
        const ours = compactOf(Uint8Array.of(...der, 1));
        // A zero R has a sound form, and fails only when it is verified.
        if (!ours?.subarray(0, 32).every((digit) => digit === 0)) expect(ours).toEqual(scure(der));
      }),
      { seed: 4, numRuns: 500 },
    );
  });

  it('in PSBTs, of either version', () => {
    const quorums = ['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'].map((scriptType) => makeQuorum({ scriptType }));
    const sorted = ({ tx, global, inputs, outputs }) => [
      txidOf(tx),
      ...[global, ...inputs, ...outputs].map((fields) =>
        fields.map(({ type, key, value }) => `${type} ${toHex(key)} ${toHex(value)}`).sort(),
      ),
    ];
    fc.assert(
      fc.property(
        fc.constantFrom(...quorums),
        fc.integer({ min: 1, max: 3 }),
        fc.nat(499_999_999),
        fc.constantFrom(0, 2),
        (quorum, inputs, locktime, version) => {
          const psbt = quorum.payment({ inputs, locktime });
          expect(sorted(parsePsbt(Transaction.fromPSBT(serializePsbt(psbt)).toPSBT(version)))).toEqual(sorted(psbt));
        },
      ),
      { seed: 5, numRuns: 16 },
    );
  });
});

it("dust limits are Bitcoin Core's", () => {
  const hash = (length) => toHex(seeded('dust').subarray(0, length));
  const scripts = [
    `76a914${hash(20)}88ac`,
    `a914${hash(20)}87`,
    `0014${hash(20)}`,
    `0020${hash(32)}`,
    `5120${hash(32)}`,
    '51024e73',
    '6a',
  ];
  expect(scripts.map((script) => dustLimitSats(fromHex(script)))).toEqual([546, 540, 294, 330, 330, 240, 0]);
});
