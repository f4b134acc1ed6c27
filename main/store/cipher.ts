import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';

export const KEY_BYTES = 32;
export const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const HASH_BYTES = 12;
export const LOOKUP_BYTES = 3 * HASH_BYTES;

const NONCES_AT_ONCE = 256;
let unusedNonces: Buffer = Buffer.alloc(0);

/** A call for random bytes costs as much as sealing a small record, so one call serves many. Each is given once. */
function newNonce(): Buffer {
  if (unusedNonces.length === 0) unusedNonces = randomBytes(NONCES_AT_ONCE * NONCE_BYTES);
  const nonce = unusedNonces.subarray(0, NONCE_BYTES);
  unusedNonces = unusedNonces.subarray(NONCE_BYTES);
  return nonce;
}

/** AES-256-GCM, as nonce, ciphertext and tag. */
export function seal(key: Buffer, plain: Buffer, associated: Buffer): Buffer {
  const nonce = newNonce();
  const cipher = createCipheriv('aes-256-gcm', key, nonce).setAAD(associated);
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** Throws if the key is wrong, or if a byte of `sealed` or `associated` was changed. */
export function unseal(key: Buffer, sealed: Buffer, associated: Buffer): Buffer {
  const decipher = createDecipheriv('aes-256-gcm', key, sealed.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
  decipher.setAAD(associated).setAuthTag(sealed.subarray(-TAG_BYTES));
  return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
}

/** The two keys that come from a store's data key: one seals records, the other hides what they are filed under. */
export class RecordKeys {
  readonly sealing: Buffer;
  private readonly hashing: Buffer;
  private readonly kindPrefixes = new Map<string, Buffer>();

  constructor(dataKey: Buffer) {
    const derive = (purpose: string): Buffer => Buffer.from(hkdfSync('sha256', dataKey, '', purpose, KEY_BYTES));
    this.sealing = derive('quorate records');
    this.hashing = derive('quorate lookups');
  }

  /** Lookup keys are scope, kind and id, each hashed, so that a scope or a kind is one range of them. */
  scopePrefix(scope: string): Buffer {
    return this.hash(scope);
  }

  kindPrefix(scope: string, kind: string): Buffer {
    const name = JSON.stringify([scope, kind]);
    const prefix = this.kindPrefixes.get(name) ?? Buffer.concat([this.hash(scope), this.hash(scope, kind)]);
    this.kindPrefixes.set(name, prefix);
    return prefix;
  }

  lookups(scope: string, kind: string): (id: string) => Buffer {
    const prefix = this.kindPrefix(scope, kind);
    return (id) => Buffer.concat([prefix, this.hash(scope, kind, id)]);
  }

  wipe(): void {
    this.sealing.fill(0);
    this.hashing.fill(0);
    this.kindPrefixes.clear();
  }

  private hash(...parts: string[]): Buffer {
    return createHmac('sha256', this.hashing).update(JSON.stringify(parts)).digest().subarray(0, HASH_BYTES);
  }
}
