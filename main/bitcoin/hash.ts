import { createHash } from 'node:crypto';
import { ripemd160 } from '@noble/hashes/legacy.js';

export function sha256(...parts: Uint8Array[]): Uint8Array {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  const digest = hash.digest();
  // A Buffer's `slice` shares memory and its JSON differs, so none is let out.
  return new Uint8Array(digest.buffer, digest.byteOffset, digest.length);
}

export function hash256(...parts: Uint8Array[]): Uint8Array {
  return sha256(sha256(...parts));
}

/** RIPEMD-160 comes from @noble, since some builds of OpenSSL leave it out. */
export function hash160(bytes: Uint8Array): Uint8Array {
  return ripemd160(sha256(bytes));
}

const tagHashes = new Map<string, Uint8Array>();

/** BIP-340's hash, which keeps each use apart from the others. */
export function taggedHash(tag: string, ...parts: Uint8Array[]): Uint8Array {
  const tagHash = tagHashes.get(tag) ?? sha256(Buffer.from(tag));
  tagHashes.set(tag, tagHash);
  return sha256(tagHash, tagHash, ...parts);
}

export function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
}

/** For text already known to be hex: it stops silently at anything else. */
export function fromHex(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, 'hex'));
}
