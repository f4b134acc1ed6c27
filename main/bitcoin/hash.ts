import { createHash, hash } from 'node:crypto';
import { ripemd160 } from '@noble/hashes/legacy.js';

/**
 * Small inputs are copied here on their way to native code. V8 keeps a short array inside its heap, and gives it a
 * buffer of its own when native code first reads it, which costs more than hashing it.
 */
const scratch = Buffer.alloc(1024);

/** As Latin-1 text, which spares another buffer. The one-shot call came in Node 20.12. */
const digestOf: (bytes: Uint8Array) => string = hash
  ? (bytes) => hash('sha256', bytes, 'binary')
  : (bytes) => createHash('sha256').update(bytes).digest('binary');

function joined(parts: readonly Uint8Array[]): Uint8Array {
  let length = 0;
  for (const part of parts) {
    if (length + part.length > scratch.length) return parts.length === 1 ? part : Buffer.concat(parts);
    scratch.set(part, length);
    length += part.length;
  }
  return new Uint8Array(scratch.buffer, scratch.byteOffset, length);
}

const digestBytes = Buffer.alloc(32);

/** The first 32 bytes of a digest that came as Latin-1 text. */
export function first32Bytes(digest: string): Uint8Array {
  digestBytes.write(digest, 'latin1');
  return new Uint8Array(digestBytes);
}

export function sha256(...parts: Uint8Array[]): Uint8Array {
  return first32Bytes(digestOf(joined(parts)));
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
  if (bytes.length > scratch.length) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
  scratch.set(bytes);
  return scratch.toString('hex', 0, bytes.length);
}

/** For text already known to be hex: it stops silently at anything else. */
export function fromHex(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, 'hex'));
}
