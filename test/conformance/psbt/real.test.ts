import { expect, it } from 'vitest';
import { scriptToAddress } from '../../../main/bitcoin/address';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { INPUT } from '../../../main/bitcoin/psbt/psbt';
import { statedFeeSats } from '../../../main/bitcoin/psbt/spent';
import { fromBase64 } from '../../../main/bitcoin/transaction/bytes';
import { txidOf } from '../../../main/bitcoin/transaction/transaction';
import { combine } from '../../../main/services/payments/combine';
import { makeQuorum } from '../../support/quorum';
import { describeVectors, vectorJson } from '../../support/vectors';

const SIGNATURES = [INPUT.partialSignature, INPUT.tapKeySignature, INPUT.tapScriptSignature];
const bytes = (text) => new TextEncoder().encode(text);
const counts = ({ inputs }) => inputs.map((fields) => fields.filter(({ type }) => SIGNATURES.includes(type)).length);

describeVectors("other wallets' PSBTs", () => {
  const entries = vectorJson('psbt/real.json');

  it.each(entries)('reads $name', ({ base64, network, txid, feeSats, pays, inputs }) => {
    const psbt = parsePsbt(fromBase64(base64));
    const chain = network === 'main' ? 'mainnet' : 'testnet';
    expect({ txid: txidOf(psbt.tx), feeSats: statedFeeSats(psbt), inputs: psbt.inputs.length }).toEqual({
      txid,
      feeSats,
      inputs,
    });
    expect(psbt.tx.outputs.map(({ script, sats }) => ({ address: scriptToAddress(script, chain), sats }))).toEqual(
      pays,
    );
  });

  it.each(entries.filter(({ descriptor }) => descriptor))(
    'reviews $name, and finalises it as bitcoind does',
    async (entry) => {
      const review = await combine({ walletFile: bytes(entry.descriptor), original: bytes(entry.base64), signed: [] });
      expect(review.findings.filter(({ severity }) => severity === 'block')).toEqual([]);
      expect(review.inputs.map(({ ours }) => ours)).not.toContain(false);
      expect(review).toMatchObject({ txid: entry.txid, feeSats: entry.feeSats });
      expect(counts(parsePsbt(fromBase64(review.psbt)))).toEqual(entry.signatures);
      expect(review.hex).toBe(entry.finalHex);
      expect(review.finalTxid).toBe(entry.finalTxid ?? null);
    },
  );
});

describeVectors("BIP-174's signer checks", () => {
  it.each(vectorJson('psbt/bip174.json').failsSignerChecks)(
    'gives a signer no input of "$name"',
    async ({ base64 }) => {
      const { inputs, final } = await makeQuorum().review(parsePsbt(fromBase64(base64)));
      expect(inputs.filter(({ own }) => own)).toEqual([]);
      expect(final).toBeNull();
    },
  );
});
