import { expect, it } from 'vitest';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { bufferOf, hpkeKeyPair, hpkePublicKey, suite } from '../../../main/bitcoin/payjoin/v2/hpke';
import { describeVectors, vectorJson } from '../../support/vectors';

const raw = (hex) => bufferOf(fromHex(hex));
const hexOf = (buffer) => toHex(new Uint8Array(buffer));

describeVectors('HPKE over secp256k1', () => {
  it.each([0, 2])('seals, opens and exports as the vectors of mode %i do', async (mode) => {
    const vector = vectorJson('bips/hpke-secp256k1.json').find((each) => each.mode === mode && each.aead_id === 3);
    const info = raw(vector.info);
    const sender = await suite.createSenderContext({
      info,
      recipientPublicKey: hpkePublicKey(fromHex(vector.pkRm)),
      ekm: hpkeKeyPair(fromHex(vector.skEm)),
      senderKey: vector.skSm && hpkeKeyPair(fromHex(vector.skSm)),
    });
    const recipient = await suite.createRecipientContext({
      info,
      enc: raw(vector.enc),
      recipientKey: hpkeKeyPair(fromHex(vector.skRm)),
      senderPublicKey: vector.pkSm && hpkePublicKey(fromHex(vector.pkSm)),
    });
    expect(hexOf(sender.enc)).toBe(vector.enc);
    const [{ pt, aad, ct }] = vector.encryptions;
    expect(hexOf(await sender.seal(raw(pt), raw(aad)))).toBe(ct);
    expect(hexOf(await recipient.open(raw(ct), raw(aad)))).toBe(pt);
    const { exporter_context, L, exported_value } = vector.exports.at(-1);
    expect(hexOf(await recipient.export(raw(exporter_context), L))).toBe(exported_value);
  });
});
