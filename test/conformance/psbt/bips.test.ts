import { Transaction } from '@scure/btc-signer';
import { expect, it } from 'vitest';
import { toHex } from '../../../main/bitcoin/hash';
import { listFields } from '../../../main/bitcoin/psbt/listing';
import { withUnknownFieldsOf } from '../../../main/bitcoin/psbt/merge';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { psbtToBase64, serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { statedOutputs } from '../../../main/bitcoin/psbt/spent';
import { extractTransaction } from '../../../main/bitcoin/psbt/values';
import { fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { Sighasher } from '../../../main/bitcoin/transaction/sighash';
import { serializeTransaction, serializeWithoutWitness, txidOf } from '../../../main/bitcoin/transaction/transaction';
import { verifyInput } from '../../../main/bitcoin/transaction/verify';
import { describeVectors, vectorJson } from '../../support/vectors';

const read = (base64) => parsePsbt(fromBase64(base64));
const refusal = expect.objectContaining({ code: 'bad-psbt' });
const fieldSet = (psbt) =>
  listFields(psbt)
    .map((row) => JSON.stringify(row))
    .sort();

for (const bip of [174, 370, 371, 373]) {
  describeVectors(`BIP-${bip}`, () => {
    const { valid, invalid } = vectorJson(`psbt/bip${bip}.json`);

    it.each(valid)('reads "$name", and writes a version 0 that loses nothing', ({ base64 }) => {
      const psbt = read(base64);
      expect(fieldSet(parsePsbt(serializePsbt(psbt)))).toEqual(fieldSet(psbt));
      if (bip !== 370) expect(serializePsbt(psbt)).toHaveLength(fromBase64(base64).length);
      if (psbt.inputs.length === 0) return;
      const theirs = Transaction.fromPSBT(fromBase64(base64), { allowUnknownOutputs: true });
      expect(toHex(serializeWithoutWitness(psbt.tx))).toBe(toHex(theirs.unsignedTx));
    });

    it.each(invalid)('refuses "$name"', ({ base64 }) => expect(() => read(base64)).toThrow(refusal));
  });
}

describeVectors('BIP-370 locktimes', () => {
  it.each(vectorJson('psbt/bip370.json').locktime)('$name', ({ base64, locktime }) => {
    if (locktime === null) expect(() => read(base64)).toThrow(refusal);
    else expect(read(base64).tx.locktime).toBe(locktime);
  });
});

describeVectors('BIP-174 roles', () => {
  const { roles, unknownFieldsCombine } = vectorJson('psbt/bip174.json');

  it('extracts the transaction, whose scripts all verify', () => {
    const psbt = read(roles.finalised);
    const tx = extractTransaction(psbt);
    expect(toHex(serializeTransaction(tx))).toBe(roles.extractedHex);
    expect(txidOf(tx)).toBe(roles.txid);
    const sighasher = new Sighasher(
      tx,
      statedOutputs(psbt).map(({ output }) => output),
    );
    expect(tx.inputs.map((_, index) => verifyInput(sighasher, index).state)).toEqual(['valid', 'valid']);
  });

  it('extracts nothing before the inputs are finalised', () =>
    expect(extractTransaction(read(roles.combined))).toBeNull());

  it('C9: combines unknown fields', () => {
    const [first, second] = unknownFieldsCombine.inputs.map(read);
    expect(psbtToBase64(withUnknownFieldsOf(first, second))).toBe(unknownFieldsCombine.combined);
  });
});
