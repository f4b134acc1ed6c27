import { secp256k1 } from '@noble/curves/secp256k1.js';
import { Transaction } from '@scure/btc-signer';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { emptyPsbt, field, fieldsOf, INPUT, SIGNATURE_TYPES, withoutFields } from '../../../main/bitcoin/psbt/psbt';
import { psbtToBase64, serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { finalFields } from '../../../main/bitcoin/psbt/values';
import { approve } from '../../../main/bitcoin/review/approve';
import { harvestFindings } from '../../../main/bitcoin/review/returned';
import { vsizeOf, weightOf } from '../../../main/bitcoin/transaction/size';
import { parseTransaction, serializeTransaction } from '../../../main/bitcoin/transaction/transaction';
import { verifyInput } from '../../../main/bitcoin/transaction/verify';
import { softwareSigner } from '../../../main/signers/software';
import { totalSats } from '../../../shared/amounts';
import { asReply, codesOf, makeQuorum, masterOf, STRANGER, seeded } from '../../support/quorum';

const SCRIPT_TYPES = ['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'];
const states = ({ final, sighasher }) => final.inputs.map((input, index) => verifyInput(sighasher, index, input).state);
const refusal = (code, text = '') => ({ code, message: expect.stringContaining(text) });

describe.each(SCRIPT_TYPES)('collecting signatures for %s', (scriptType) => {
  const { payment, review, deviceSigned, keyIndexOf, own, wallet } = makeQuorum({ scriptType });
  const psbt = payment();
  const signedBy = [0, 1, 2].map((cosigner) => deviceSigned(psbt, cosigner));
  const take = (...replies) =>
    review(psbt, { returned: replies.map((reply) => (reply.kind ? reply : asReply(reply))) });
  const indexes = (...cosigners) => cosigners.map(keyIndexOf).sort();

  it('C1: takes signatures from a PSBT that holds nothing else', async () => {
    const bare = signedBy[1].inputs.map((fields) => fields.filter(({ type }) => SIGNATURE_TYPES.includes(type)));
    const judgement = await take({ ...emptyPsbt(psbt.tx), inputs: bare });
    expect(judgement).toMatchObject({ signed: indexes(1), signaturesMissing: 1, final: null });
    expect(judgement.psbt.inputs.map((fields) => withoutFields(fields, ...SIGNATURE_TYPES))).toEqual(psbt.inputs);
  });

  it('C2: credits each signer of a finalised PSBT or a raw transaction', async () => {
    const theirs = Transaction.fromPSBT(serializePsbt(deviceSigned(psbt, 0, 2)));
    theirs.finalize();
    for (const reply of [parsePsbt(theirs.toPSBT()), { kind: 'transaction', tx: parseTransaction(theirs.extract()) }]) {
      const judgement = await take(reply);
      expect(judgement.signed).toEqual(indexes(0, 2));
      expect(serializeTransaction(judgement.final)).toEqual(theirs.extract());
    }
  });

  it('C3: credits nobody for an unsigned or partly signed file, and says which it is', async () => {
    const unsigned = await take(psbt);
    expect(unsigned.signed).toEqual([]);
    expect(harvestFindings(unsigned.harvests[0])[0].message).toContain('unsigned');
    const partly = await take({ ...psbt, inputs: [signedBy[1].inputs[0], psbt.inputs[1]] });
    expect(partly.signed).toEqual([]);
    expect(partly.findings).toMatchObject([refusal('partly-signed', 'Bank')]);
    expect(partly.findings[0].message).toContain('input 2');
  });

  it('C4: keeps all three signatures, and puts exactly two in the witness', async () => {
    const judgement = await take(signedBy[2], signedBy[0], signedBy[2], signedBy[1]);
    expect(judgement.signed).toEqual(indexes(0, 1, 2));
    expect(judgement.harvests.map(({ added }) => added)).toEqual([2, 2, 0, 2]);
    expect(states(judgement)).toEqual(['valid', 'valid']);
    expect((await take({ kind: 'transaction', tx: judgement.final })).harvests[0].valid).toBe(2 * psbt.inputs.length);
  });

  it('C5: refuses another transaction, and shows what differs', async () => {
    const other = payment({ outputs: [{ script: STRANGER, sats: 900_000 }, own('change', 0, 1_098_000)] });
    await expect(take(deviceSigned(other, 0))).rejects.toMatchObject(
      refusal('wrong-transaction', 'it pays 900,000 sats to bcrt1q'),
    );
    await expect(take(payment({ locktime: 7 }))).rejects.toMatchObject(refusal('wrong-transaction', 'locktime is 7'));
  });

  it('C6: refuses a signature of another transaction or sighash type, and names the cosigner', async () => {
    const { fingerprint } = wallet.keys[keyIndexOf(1)];
    const moved = { ...deviceSigned(payment({ locktime: 7 }), 1), tx: psbt.tx };
    await expect(take(moved)).rejects.toMatchObject(
      refusal('bad-signature', `Bank (${fingerprint}) on input 1 does not verify`),
    );
    expect(codesOf(await review(moved))).toEqual(['block bad-signature', 'block bad-signature']);

    const retyped = signedBy[1].inputs.map((fields) =>
      fields.map((entry) => {
        if (!SIGNATURE_TYPES.includes(entry.type)) return entry;
        return { ...entry, value: Uint8Array.of(...entry.value.subarray(0, scriptType === 'p2tr' ? 64 : -1), 2) };
      }),
    );
    await expect(take({ ...psbt, inputs: retyped })).rejects.toMatchObject(refusal('bad-signature', 'sighash'));
  });

  it('C6: refuses a finished transaction with a damaged signature', async () => {
    const tx = parseTransaction(serializeTransaction((await take(signedBy[0], signedBy[1])).final));
    const { witness, scriptSig } = tx.inputs[1];
    (witness.find((item) => item.length >= 64) ?? scriptSig)[20] ^= 1;
    await expect(take({ kind: 'transaction', tx })).rejects.toMatchObject(refusal('bad-signature', 'input 2'));
  });

  it('merges in any order, with any repeats, to the same bytes, and loses nothing', async () => {
    // Schnorr signatures are random, so the second by cosigner 0 differs from the first.
    const replies = [...signedBy, deviceSigned(psbt, 0), { ...psbt, inputs: [psbt.inputs[0], signedBy[2].inputs[1]] }];
    const whole = await take(...replies);
    const orders = fc.shuffledSubarray([...replies, ...replies], { minLength: 10 });
    await fc.assert(
      fc.asyncProperty(orders, async (order) => {
        let held = psbt;
        for (const reply of order) held = (await review(held, { returned: [asReply(reply)] })).psbt;
        expect(psbtToBase64(held)).toBe(psbtToBase64(whole.psbt));
      }),
      { seed: 5, numRuns: 4 },
    );
    expect(whole.signed).toEqual(indexes(0, 1, 2));
  });
});

describe('signatures', () => {
  const { payment, review, deviceSigned, signatures } = makeQuorum();
  const psbt = payment();

  it('C6: refuses a high S, and names the cosigner', async () => {
    const signed = deviceSigned(psbt, 2);
    const [entry] = fieldsOf(signed.inputs[0], INPUT.partialSignature);
    const { r, s } = secp256k1.Signature.fromBytes(entry.value.subarray(0, -1), 'der');
    entry.value = Uint8Array.of(...new secp256k1.Signature(r, secp256k1.Point.Fn.ORDER - s).toBytes('der'), 1);
    const refused = review(psbt, { returned: [asReply(signed)] });
    await expect(refused).rejects.toMatchObject({
      code: 'bad-signature',
      message: expect.stringMatching(/Office.*high S/),
    });
  });

  it('refuses a signature by a key outside the wallet', async () => {
    const signed = deviceSigned(psbt, 0);
    fieldsOf(signed.inputs[0], INPUT.partialSignature)[0].key = masterOf('thief').publicKey;
    await expect(review(psbt, { returned: [asReply(signed)] })).rejects.toMatchObject(
      refusal('bad-signature', 'no part'),
    );
  });

  it('C9: keeps unknown and proprietary fields, and takes none from a signer', async () => {
    const extra = [field(0xfc, seeded('a'), Uint8Array.of(1, 0x51, 0)), field(0x1234, seeded('b'), seeded('c'))];
    const marked = {
      ...psbt,
      global: [...psbt.global, ...extra],
      inputs: psbt.inputs.map((fields) => [...fields, ...extra]),
      outputs: psbt.outputs.map((fields) => [...fields, ...extra]),
    };
    const signed = deviceSigned(psbt, 0);
    signed.inputs[0].push(field(0x77, seeded('d')));
    const after = parsePsbt(serializePsbt((await review(marked, { returned: [asReply(signed)] })).psbt));
    for (const fields of [after.global, ...after.inputs, ...after.outputs])
      expect(fields.filter(({ type }) => type > 0x20)).toEqual(extra);
  });

  it('a software key signs the same way each time, with a low R', async () => {
    const many = payment({ inputs: 12 });
    const first = await signatures(many, 0);
    expect(await signatures(many, 0)).toEqual(first);
    expect(first.signatures.filter(({ signature }) => signature[3] <= 32 && signature[4] < 0x80)).toHaveLength(12);
  });

  it('a software key refuses a wallet that it is no part of', async () => {
    const request = approve(await review(psbt));
    await expect(softwareSigner('Other', masterOf('other')).sign(request)).rejects.toMatchObject(
      refusal('not-a-cosigner', 'Other'),
    );
  });

  it("completes beside another party's finished input, and blocks a forged one", async () => {
    const party = makeQuorum({ seeds: ['a', 'b'], scriptType: 'p2sh-p2wsh' });
    const theirs = party.payment({ inputs: [party.coin(4)] });
    const joint = payment({ inputs: 1, outputs: [{ script: STRANGER, sats: 1_998_000 }] });
    joint.tx.inputs.push(theirs.tx.inputs[0]);
    joint.inputs.push(theirs.inputs[0]);
    const [, finished] = (
      await party.review(joint, { returned: [await party.signatures(joint, 0), await party.signatures(joint, 1)] })
    ).satisfactions;
    const returned = [await signatures(joint, 0), await signatures(joint, 1)];
    expect(await review(joint, { returned })).toMatchObject({ signaturesMissing: 0, final: null });

    joint.inputs[1] = [...theirs.inputs[0], ...finalFields(finished)];
    const judgement = await review(joint, { returned });
    expect(codesOf(judgement)).toEqual(['warn foreign-input']);
    expect(states(judgement)).toEqual(['valid', 'valid']);
    finished.witness[1][20] ^= 1;
    joint.inputs[1] = [...theirs.inputs[0], ...finalFields(finished)];
    expect(codesOf(await review(joint))).toContain('block bad-signature');
  });

  it('never estimates a size under the real one, and inputs equal outputs plus fee', async () => {
    const shapes = fc.record({
      scriptType: fc.constantFrom(...SCRIPT_TYPES),
      count: fc.integer({ min: 2, max: 5 }),
      spare: fc.nat(3),
      amounts: fc.array(fc.integer({ min: 700_000, max: 2 ** 40 }), { minLength: 1, maxLength: 3 }),
    });
    await fc.assert(
      fc.asyncProperty(shapes, async ({ scriptType, count, spare, amounts }) => {
        const threshold = Math.max(1, count - spare);
        const quorum = makeQuorum({ scriptType, count, threshold });
        const unsigned = quorum.payment({ inputs: amounts.map((sats, at) => quorum.coin(at, sats)) });
        // @scure does not grind for a low R, so these are as long as a careless device's.
        const judgement = await quorum.review(quorum.deviceSigned(unsigned, ...Array(threshold).keys()));
        const real = vsizeOf(weightOf(judgement.final));
        expect(judgement.vsize).toBeGreaterThanOrEqual(real);
        expect(judgement.vsize).toBeLessThan(real * 1.03);
        expect(totalSats(judgement.final.outputs) + judgement.feeSats).toBe(amounts.reduce((a, b) => a + b));
      }),
      { seed: 9, numRuns: 16 },
    );
  });
});
