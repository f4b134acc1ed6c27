/** BIP-129's encryption of a record under a token that the coordinator gave the signer by another channel. */
import { createCipheriv, createHash, createHmac, pbkdf2Sync, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Content } from '../content';
import { decodeText } from '../text/decode';
import { tidyText } from '../text/tidy';

export const NO_TOKEN = '00';
const TOKEN_BYTES = { standard: 8, extended: 16 };
const MAC_BYTES = 32;
/** A descriptor record at its limit, as hex. */
const MAX_SEALED_LENGTH = 2 ** 18;

export function newToken(encryption: 'none' | keyof typeof TOKEN_BYTES): string {
  return encryption === 'none' ? NO_TOKEN : randomBytes(TOKEN_BYTES[encryption]).toString('hex');
}

export function encryptionKey(token: string): Buffer {
  return pbkdf2Sync('No SPOF', Buffer.from(token, 'hex'), 2048, 32, 'sha512');
}

function macOf(key: Buffer, token: string, plain: Buffer): Buffer {
  return createHmac('sha256', createHash('sha256').update(key).digest()).update(token).update(plain).digest();
}

/** In counter mode, the same step encrypts and decrypts. */
function applyCipher(key: Buffer, mac: Buffer, data: Buffer): Buffer {
  const cipher = createCipheriv('aes-256-ctr', key, mac.subarray(0, 16));
  return Buffer.concat([cipher.update(data), cipher.final()]);
}

/** The MAC and the ciphertext, in hex. */
export function encryptRecord(record: string, token: string): string {
  const key = encryptionKey(token);
  const plain = Buffer.from(record, 'utf8');
  const mac = macOf(key, token, plain);
  return Buffer.concat([mac, applyCipher(key, mac, plain)]).toString('hex');
}

/** Null unless it was encrypted under this token and is unchanged. */
export function decryptRecord(sealed: Buffer, token: string): string | null {
  if (sealed.length <= MAC_BYTES) return null;
  const key = encryptionKey(token);
  const mac = sealed.subarray(0, MAC_BYTES);
  const plain = applyCipher(key, mac, sealed.subarray(MAC_BYTES));
  return timingSafeEqual(mac, macOf(key, token, plain)) ? plain.toString('utf8') : null;
}

/** The bytes of a record in the BIP's hex; null for anything else. */
export function sealedBytes(content: Content): Buffer | null {
  if (content.length > MAX_SEALED_LENGTH) return null;
  const hex = tidyText(decodeText(content)).replace(/\s+/g, '');
  return hex.length > 4 * MAC_BYTES && /^[0-9a-f]+$/i.test(hex) ? Buffer.from(hex, 'hex') : null;
}
