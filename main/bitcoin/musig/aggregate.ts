/** MuSig2's aggregate key (BIP-327), and the xpub that BIP-328 makes of it. */
import { keyAggregate, sortKeys } from '@scure/btc-signer/musig2.js';
import { sha256, toHex } from '../hash';
import type { Parent } from '../keys/children';
import { encodeXpub } from '../keys/xpub';

const CHAIN_CODE = sha256(Buffer.from('MuSig2MuSig2MuSig2'));
/** Each participant costs milliseconds, and a review asks for the same few keys again and again. */
const MAX_REMEMBERED = 2000;
const remembered = new Map<string, Uint8Array>();

/** With its parity, which BIP-328 and the PSBT need. The order of the keys matters. */
export function aggregateInOrder(publicKeys: Uint8Array[]): Uint8Array {
  return keyAggregate(publicKeys).aggPublicKey.toBytes(true);
}

/** As `musig()` gives it, for keys in any order. */
export function aggregateOf(publicKeys: Uint8Array[]): Uint8Array {
  const sorted = sortKeys(publicKeys);
  const name = sorted.map(toHex).join();
  const aggregate = remembered.get(name) ?? aggregateInOrder(sorted);
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(name, aggregate);
  return aggregate;
}

export function asParent(aggregate: Uint8Array): Parent {
  return { publicKey: aggregate, chainCode: CHAIN_CODE };
}

export function syntheticXpub(aggregate: Uint8Array, mainnet: boolean): string {
  return encodeXpub({ ...asParent(aggregate), mainnet, depth: 0, parentFingerprint: 0, childNumber: 0 });
}
