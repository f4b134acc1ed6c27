/** Backups that any one cosigner's xpub opens: Liana's `.bed`, and BIP-138, which grew out of it. */
import { createDecipheriv } from 'node:crypto';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import { listWords } from '../../../shared/words';
import { sha256, taggedHash } from '../../bitcoin/hash';
import { formatPath } from '../../bitcoin/keys/path';
import { ByteReader } from '../../bitcoin/transaction/bytes';
import { bufferOf, type Content, headOf } from '../content';
import { decodeText } from '../text/decode';
import { tidyText } from '../text/tidy';

/** One thing in a backup, with the number of the BIP that defines it. */
export interface SealedItem {
  bip: number | null;
  bytes: Uint8Array;
}

interface Scheme {
  format: string;
  magic: string;
  maskOf(publicKey: Uint8Array): Uint8Array;
  /** Throws if the key is not the right one. */
  decrypt(key: Uint8Array, nonce: Uint8Array, ciphertext: Uint8Array): Uint8Array;
  itemsIn(payload: ByteReader): SealedItem[];
}

const SUBJECT = { code: 'bad-wallet-file', name: 'encrypted backup' };
const TAG_BYTES = 16;
const NONCE_BYTES = 12;
const MAX_NAMED_PATHS = 3;
/** Each try reads the whole ciphertext. This is 255 cosigners, 10 keys and 100 kB. */
const MAX_DECRYPTED_BYTES = 2 ** 28;
const BASE64_START = /^\s*(?:QkVCA[A-Za-z]|QklQMTM4A)/;

const bigEndian = (reader: ByteReader, length: number): number => bufferOf(reader.bytes(length)).readUIntBE(0, length);

const BED: Scheme = {
  format: 'bed',
  magic: 'BEB',
  maskOf: (publicKey) => sha256(Buffer.from('BEB_BACKUP_INDIVIDUAL_SECRET'), publicKey),
  decrypt(key, nonce, ciphertext) {
    const cipher = createDecipheriv('aes-256-gcm', key, nonce).setAuthTag(ciphertext.subarray(-TAG_BYTES));
    return Buffer.concat([cipher.update(ciphertext.subarray(0, -TAG_BYTES)), cipher.final()]);
  },
  itemsIn(payload) {
    const kind = bufferOf(payload.bytes(payload.byte()));
    return [{ bip: kind.length === 2 ? kind.readUInt16BE() : null, bytes: payload.bytes(payload.remaining) }];
  },
};

const BIP138: Scheme = {
  format: 'bip138',
  magic: 'BIP138',
  maskOf: (publicKey) => taggedHash('BIP138_INDIVIDUAL_SECRET', publicKey.subarray(1)),
  decrypt: (key, nonce, ciphertext) => chacha20poly1305(key, nonce).decrypt(ciphertext),
  itemsIn(payload) {
    const items: SealedItem[] = [];
    while (payload.remaining > 0) {
      const type = payload.byte();
      if (type === 0) break;
      if (type >= 0x80 || items.length === 255) payload.fail('it holds content of a kind that Quorate does not know');
      const bip = type === 1 ? bigEndian(payload, 2) : null;
      if (bip === null) payload.sizedBytes();
      items.push({ bip, bytes: payload.sizedBytes() });
    }
    return items;
  },
};

const isBase64 = (content: Content): boolean => BASE64_START.test(tidyText(decodeText(headOf(content, 100))));

/** The version byte after the magic is one that no text has there. */
function schemeOf(content: Content): Scheme | undefined {
  const head = bufferOf(content.slice(0, 7));
  return [BED, BIP138].find(({ magic }) => head.toString('latin1').startsWith(magic) && (head[magic.length] ?? 9) < 9);
}

export function isSealed(content: Content): boolean {
  return schemeOf(content) !== undefined || isBase64(content);
}

function tryDecrypt(scheme: Scheme, ...parts: Parameters<Scheme['decrypt']>): Uint8Array | null {
  try {
    return scheme.decrypt(...parts);
  } catch {
    // The lengths were checked, so only the tag can have failed: this secret is another cosigner's.
    return null;
  }
}

/** `publicKeys` are those of the xpubs to try. With none, the refusal says which to look for. */
export function openSealed(content: Content, publicKeys: Uint8Array[]): { format: string; items: SealedItem[] } {
  checkSize('walletFile', content.length);
  const bytes = isBase64(content) ? Buffer.from(tidyText(decodeText(content)), 'base64') : bufferOf(content);
  const reader: ByteReader = new ByteReader(bytes, SUBJECT);
  const scheme = schemeOf(bytes) ?? reader.fail('it does not start like one');
  reader.bytes(scheme.magic.length);
  if (reader.byte() > 1) reader.fail('its version is newer than Quorate knows');
  const list = <T>(item: () => T): T[] => Array.from({ length: reader.byte() }, item);
  const paths = list(() => formatPath(list(() => bigEndian(reader, 4))));
  const secrets = list(() => reader.bytes(32));
  if (reader.byte() !== 1) reader.fail('its cipher is not one that Quorate knows');
  const nonce = reader.bytes(NONCE_BYTES);
  const ciphertext = reader.sizedBytes();
  if (ciphertext.length <= TAG_BYTES || nonce.every((byte) => byte === 0)) reader.fail('it is empty, or has no nonce');
  if (publicKeys.length * secrets.length * ciphertext.length > MAX_DECRYPTED_BYTES) {
    throw new QuorateError('too-large', 'Opening a backup may take 256 MiB of decryption, and this one takes more.');
  }

  for (const mask of publicKeys.map(scheme.maskOf)) {
    for (const secret of secrets) {
      const key = mask.map((byte, at) => byte ^ (secret[at] ?? 0));
      const payload = tryDecrypt(scheme, key, nonce, ciphertext);
      if (payload) return { format: scheme.format, items: scheme.itemsIn(new ByteReader(payload, SUBJECT)) };
    }
  }
  const where = paths.length > 0 ? `, at ${listWords(paths.slice(0, MAX_NAMED_PATHS), 'or')}` : '';
  const advice = `Give the public key (xpub) of any one of its cosigners${where}.`;
  throw publicKeys.length === 0
    ? new QuorateError('key-needed', `This backup is encrypted. ${advice}`, { details: { paths } })
    : new QuorateError('wrong-key', `That key does not open this backup, or the backup is damaged. ${advice}`, {
        details: { paths },
      });
}
