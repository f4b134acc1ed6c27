import { Transaction } from '@scure/btc-signer';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { assembleProof } from '../../../main/bitcoin/proof/proof';
import { verifyMessage } from '../../../main/bitcoin/proof/verify';
import { listFields } from '../../../main/bitcoin/psbt/listing';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { psbtToBase64, serializePsbt } from '../../../main/bitcoin/psbt/serialize';
import { parseReturned } from '../../../main/bitcoin/review/returned';
import { fromBase64, toBase64 } from '../../../main/bitcoin/transaction/bytes';
import { parseTransaction, serializeTransaction, txidOf } from '../../../main/bitcoin/transaction/transaction';
import { verifyInput } from '../../../main/bitcoin/transaction/verify';
import { softwareSigner } from '../../../main/signers/software';
import { QuorateError } from '../../../shared/errors';
import { FUZZ_SCALE } from '../../support/fuzz';
import { makeQuorum } from '../../support/quorum';

const runs = (count) => ({ seed: 174, numRuns: count * FUZZ_SCALE });
const byte = fc.oneof(fc.nat(255), fc.nat(0x20), fc.constantFrom(0xfc, 0xfd, 0xfe, 0xff));
const edits = fc.array(fc.record({ at: fc.noBias(fc.nat()), remove: fc.constantFrom(1, 1, 1, 1, 0, 4), byte }), {
  minLength: 1,
  maxLength: 2,
});

function mutate(original, changes) {
  const bytes = [...original];
  for (const change of changes) bytes.splice(change.at % bytes.length, change.remove, change.byte);
  return Uint8Array.from(bytes);
}

async function valueOrCodedError(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
  }
}

const samples = await Promise.all(
  ['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'].map(async (scriptType) => {
    const quorum = makeQuorum({ scriptType });
    const unsigned = quorum.payment({ inputs: 1 });
    const signed = serializePsbt(quorum.deviceSigned(unsigned, 0, 1));
    const theirs = Transaction.fromPSBT(signed);
    const version2 = theirs.toPSBT(2);
    theirs.finalize();
    return { quorum, unsigned, psbts: [signed, version2, theirs.toPSBT()], raw: theirs.extract() };
  }),
);
const sample = fc.constantFrom(...samples);

it('a damaged PSBT gives a coded error, or a review whose PSBT reads back and whose transaction is valid', async () => {
  await fc.assert(
    fc.asyncProperty(sample, fc.nat(2), edits, ({ quorum, psbts }, form, changes) =>
      valueOrCodedError(async () => {
        const psbt = parsePsbt(mutate(psbts[form], changes));
        listFields(psbt);
        const { psbt: restated, final, sighasher, inputs } = await quorum.review(psbt);
        expect(() => parsePsbt(serializePsbt(restated))).not.toThrow();
        if (final && inputs[0].own) expect(verifyInput(sighasher, 0, final.inputs[0]).state).toBe('valid');
      }),
    ),
    runs(1200),
  );
});

it('a damaged reply never changes the payment, nor completes it with an invalid transaction', async () => {
  await fc.assert(
    fc.asyncProperty(sample, fc.nat(3), edits, ({ quorum, unsigned, psbts, raw }, form, changes) =>
      valueOrCodedError(async () => {
        const returned = [parseReturned(mutate(psbts[form] ?? raw, changes))];
        const { psbt, txid, final, sighasher } = await quorum.review(unsigned, { returned });
        expect(txid).toBe(txidOf(unsigned.tx));
        expect(psbtToBase64({ ...psbt, inputs: unsigned.inputs })).toBe(psbtToBase64(unsigned));
        if (final) expect(verifyInput(sighasher, 0, final.inputs[0]).state).toBe('valid');
      }),
    ),
    runs(800),
  );
});

it('a transaction that parses has only one spelling', async () => {
  await fc.assert(
    fc.asyncProperty(sample, edits, ({ raw }, changes) =>
      valueOrCodedError(() => {
        const bytes = mutate(raw, changes);
        expect(toBase64(serializeTransaction(parseTransaction(bytes)))).toBe(toBase64(bytes));
      }),
    ),
    runs(1500),
  );
});

it('a BIP-322 signature with any byte changed is not valid', async () => {
  const challenge = { purpose: 'ownership', place: { branch: 'receive', index: 0 }, message: 'fuzz' };
  const proofs = await Promise.all(
    samples.map(async ({ quorum: { wallet, masters } }) => {
      const request = await assembleProof(wallet, challenge, [], []);
      const sign = async (master) => ({
        kind: 'signatures',
        signatures: await softwareSigner('', master).sign(request),
      });
      const { signature } = await assembleProof(wallet, challenge, await Promise.all(masters.map(sign)), []);
      return { script: wallet.scriptAt(challenge.place), signature };
    }),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...proofs), edits, async ({ script, signature }, changes) => {
      const changed = signature.slice(0, 3) + toBase64(mutate(fromBase64(signature.slice(3)), changes));
      expect((await verifyMessage(script, 'fuzz', changed)).state === 'valid').toBe(changed === signature);
    }),
    runs(800),
  );
});
