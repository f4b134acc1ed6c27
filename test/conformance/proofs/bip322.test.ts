import { expect, it } from 'vitest';
import { decodeAddress } from '../../../main/bitcoin/address';
import { toHex } from '../../../main/bitcoin/hash';
import { messageHash, toSign, toSpend } from '../../../main/bitcoin/proof/message';
import { verifyMessage } from '../../../main/bitcoin/proof/verify';
import { txidOf } from '../../../main/bitcoin/transaction/transaction';
import { describeVectors, vectorJson } from '../../support/vectors';

const stateOf = async (address, message, signature) =>
  (await verifyMessage(decodeAddress(address).script, message, signature)).state;

describeVectors('BIP-322', () => {
  const basic = vectorJson('bips/bip322-basic.json');
  const generated = vectorJson('bips/bip322-generated.json');
  const signed = [...basic.simple, ...generated.simple, ...generated.full, ...generated.proof_of_funds];

  it.each(basic.tx_hashes)('builds both transactions for "$message"', (entry) => {
    const spend = toSpend(decodeAddress(entry.address).script, entry.message);
    expect([toHex(messageHash(entry.message)), txidOf(spend), txidOf(toSign(spend))]).toEqual([
      entry.message_hash,
      entry.to_spend_tx_hash,
      entry.to_sign_tx_hash,
    ]);
  });

  it.each(signed)(
    'accepts a $type signature for its message alone',
    async ({ address, message, bip322_signatures }) => {
      for (const signature of bip322_signatures) {
        expect(await stateOf(address, message, signature)).toBe('valid');
        expect(await stateOf(address, `${message} `, signature)).toBe('invalid');
      }
    },
  );

  it.each([...basic.error, ...generated.error])('refuses: $description', async ({ address, message, signature }) => {
    expect(await stateOf(address, message, signature)).toBe('invalid');
  });
});
