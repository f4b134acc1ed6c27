import { describe, expect, it } from 'vitest';
import { checkFinished } from '../../../main/bitcoin/payment/second-opinion';
import { parseTransaction, serializeTransaction } from '../../../main/bitcoin/transaction/transaction';
import { makeQuorum, STRANGER } from '../../support/quorum';

describe.each(['p2wsh', 'p2sh-p2wsh', 'p2sh', 'p2tr'])('the second opinion on a %s payment', (scriptType) => {
  const { payment, review, signatures } = makeQuorum({ scriptType });
  const spoilSignature = ({ inputs: [, input] }) => {
    const bytes = input.witness.find((item) => item.length >= 64) ?? input.scriptSig;
    bytes[20] ^= 1;
  };

  it.each([
    ['output 1 differs', (tx) => tx.outputs[0].sats++],
    ['output 2 differs', (tx) => Object.assign(tx.outputs[1], { script: STRANGER })],
    ['another number of outputs', (tx) => tx.outputs.pop()],
    ['other coins', (tx) => tx.inputs.reverse()],
    ['locktime differs', (tx) => tx.locktime++],
    ['input 2 is not validly signed', spoilSignature],
  ])('passes it, and says "%s" when that is so', async (words, spoil) => {
    const psbt = payment();
    const judgement = await review(psbt, { returned: [await signatures(psbt, 0), await signatures(psbt, 1)] });
    const bytes = serializeTransaction(judgement.final);
    checkFinished(bytes, judgement);
    const tx = parseTransaction(Uint8Array.from(bytes));
    spoil(tx);
    expect(() => checkFinished(serializeTransaction(tx), judgement)).toThrow(words);
  });
});
