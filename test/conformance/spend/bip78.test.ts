import { expect, it } from 'vitest';
import { checkProposal } from '../../../main/bitcoin/payjoin/proposal';
import { termsFromQuery, termsToQuery } from '../../../main/bitcoin/payjoin/protocol';
import { readOriginal } from '../../../main/bitcoin/payjoin/receiver';
import { makeOffer } from '../../../main/bitcoin/payjoin/sender';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { psbtToBase64 } from '../../../main/bitcoin/psbt/serialize';
import { finalsOf } from '../../../main/bitcoin/psbt/values';
import { fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { signedInputWeight } from '../../../main/bitcoin/transaction/size';
import { describeVectors, vectorJson } from '../../support/vectors';

describeVectors('BIP-78', () => {
  const vector = vectorJson('bips/bip78.json');
  const read = (name) => parsePsbt(fromBase64(vector[name]));
  const satisfactions = finalsOf(read('original'));
  const offer = makeOffer({
    psbt: read('signedUnfinalised'),
    satisfactions,
    inputWeight: signedInputWeight(satisfactions[0], true),
    payeeIndex: 1,
    changeIndex: vector.additionalFeeOutputIndex,
    substitution: true,
    relaySatPerKvb: 1000,
  });

  it("makes the BIP's original and terms from the signed payment", () => {
    // The BIP's original keeps the change output's redeem script, which we hold back from the receiver.
    expect(psbtToBase64(offer.original)).toBe(psbtToBase64({ ...read('original'), outputs: [[], []] }));
    expect(offer.terms.contribution).toEqual({
      outputIndex: vector.additionalFeeOutputIndex,
      maxSats: vector.maxAdditionalFeeContributionSats,
    });
  });

  it("accepts the BIP's proposal, and fills in the sender's data as the BIP does", () => {
    const checked = checkProposal(offer, read('proposal'), () => false);
    expect(psbtToBase64(checked.psbt)).toBe(vector.proposalWithSenderData);
    expect(checked).toMatchObject({
      addedInputs: 1,
      contributionSats: vector.maxAdditionalFeeContributionSats,
      substituted: false,
    });
  });

  it("takes the BIP's original as a receiver", () => {
    const psbt = read('original');
    const original = readOriginal(psbt, termsFromQuery(termsToQuery(offer.terms)), psbt.tx.outputs[1]);
    expect(original.feeSats / original.vsize).toBe(vector.originalFeeRateSatPerVbyte);
    expect(original.terms).toEqual(offer.terms);
  });
});
