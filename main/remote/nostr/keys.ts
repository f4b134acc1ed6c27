import { secp256k1 } from '@noble/curves/secp256k1.js';
import { generateSecretKey, getPublicKey } from 'nostr-tools/pure';

/** Random, in hex. No messaging key has anything to do with a wallet's. */
export function newSecretKey(): string {
  return Buffer.from(generateSecretKey()).toString('hex');
}

export function publicKeyOf(secretKey: string): string {
  return getPublicKey(Buffer.from(secretKey, 'hex'));
}

export function isPublicKey(hex: string): boolean {
  if (!/^[0-9a-f]{64}$/.test(hex)) return false;
  try {
    secp256k1.Point.fromHex(`02${hex}`);
    return true;
  } catch {
    return false;
  }
}
