import { fromHex, sha256, toHex } from '../hash';
import { decodeXpub, encodeXpub } from './xpub';

/** BIP-341's point H. Its x is the hash of the generator, so nobody knows its private key, nor that of any child. */
const POINT_H = '50929b74c1a04954b78b4b6035e97a5e078a5a0f28ec96d547bfee9ace803ac0';

export function isUnspendable(publicKey: Uint8Array): boolean {
  return toHex(publicKey.subarray(1)) === POINT_H;
}

/**
 * H as an xpub, which is the only form that a Ledger takes. The chain code comes from the cosigners' keys, in any
 * order, so that the wallet can be rebuilt from them, and the chain does not show that it has no key path.
 */
export function unspendableXpub(cosignerXpubs: readonly string[], mainnet: boolean): string {
  const publicKeys = cosignerXpubs.map((xpub) => decodeXpub(xpub).publicKey).sort(Buffer.compare);
  const fields = { mainnet, depth: 0, parentFingerprint: 0, childNumber: 0 };
  return encodeXpub({ ...fields, chainCode: sha256(...publicKeys), publicKey: fromHex(`02${POINT_H}`) });
}
