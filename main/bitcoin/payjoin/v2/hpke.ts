/** HPKE (RFC 9180) with BIP-77's algorithms. `@hpke/core` does the work, and is told here how to use secp256k1. */
import { Chacha20Poly1305 } from '@hpke/chacha20poly1305';
import { Dhkem, type DhkemPrimitives, KEM_USAGES, type KemId, toUint8Array, XCryptoKey } from '@hpke/common';
import { CipherSuite, HkdfSha256 } from '@hpke/core';
import { secp256k1 } from '@noble/curves/secp256k1.js';

/** As IANA has it. The library's own constant for this curve is an older one. */
export const KEM_ID = 0x0016;
export const KDF_ID = 0x0001;
export const AEAD_ID = 0x0003;
export const FULL_KEY_BYTES = 65;
export const TAG_BYTES = 16;

export function bufferOf(bytes: Uint8Array): ArrayBuffer {
  return Uint8Array.from(bytes).buffer;
}

export function compressed(publicKey: Uint8Array): Uint8Array {
  return secp256k1.Point.fromBytes(publicKey).toBytes(true);
}

export function newSecret(): Uint8Array {
  return secp256k1.utils.randomSecretKey();
}

export function publicKeyOf(secret: Uint8Array): Uint8Array {
  return secp256k1.getPublicKey(secret, true);
}

/** Takes either form. Inside HPKE, a key is uncompressed. */
export function hpkePublicKey(bytes: Uint8Array): CryptoKey {
  return new XCryptoKey('ECDH', secp256k1.Point.fromBytes(bytes).toBytes(false), 'public');
}

export function hpkeKeyPair(secret: Uint8Array): CryptoKeyPair {
  return {
    privateKey: new XCryptoKey('ECDH', secret, 'private', KEM_USAGES),
    publicKey: hpkePublicKey(publicKeyOf(secret)),
  };
}

const bytesOf = (key: CryptoKey): Uint8Array => (key as XCryptoKey).key;
const unused = (): Promise<never> => Promise.reject(new Error('BIP-77 neither imports nor derives HPKE keys'));

const curve: DhkemPrimitives = {
  serializePublicKey: async (key) => bufferOf(bytesOf(key)),
  deserializePublicKey: async (bytes) => hpkePublicKey(toUint8Array(bytes)),
  generateKeyPair: async () => hpkeKeyPair(newSecret()),
  derivePublicKey: async (key) => hpkeKeyPair(bytesOf(key)).publicKey,
  // The shared secret is the x coordinate alone.
  dh: async (secret, other) => bufferOf(secp256k1.getSharedSecret(bytesOf(secret), bytesOf(other), true).subarray(1)),
  serializePrivateKey: unused,
  deserializePrivateKey: unused,
  importKey: unused,
  deriveKeyPair: unused,
};

class Secp256k1Kem extends Dhkem {
  override readonly secretSize = 32;
  override readonly encSize = FULL_KEY_BYTES;
  override readonly publicKeySize = FULL_KEY_BYTES;
  override readonly privateKeySize = 32;
}

export const suite = new CipherSuite({
  kem: new Secp256k1Kem(KEM_ID as KemId, curve, new HkdfSha256()),
  kdf: new HkdfSha256(),
  aead: new Chacha20Poly1305(),
});
