/** Oblivious HTTP (RFC 9458) with BIP-77's fixed algorithms and sizes. */
import { hkdfSync } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { QuorateError } from '../../shared/errors';
import { textBytes } from '../../shared/text';
import {
  AEAD_ID,
  bufferOf,
  compressed,
  FULL_KEY_BYTES,
  hpkePublicKey,
  KDF_ID,
  KEM_ID,
  suite,
  TAG_BYTES,
} from '../bitcoin/payjoin/v2/hpke';
import type { GatewayKey } from '../bitcoin/payjoin/v2/mailbox';
import { type BinaryRequest, type BinaryResponse, readResponse, writeRequest } from '../formats/bhttp';

export const OHTTP_BYTES = 8192;
const HEADER_BYTES = 7;
const NONCE_BYTES = 32;
const PLAIN_BYTES = OHTTP_BYTES - HEADER_BYTES - FULL_KEY_BYTES - TAG_BYTES;

export function badReply(why: string, cause?: unknown): QuorateError {
  return new QuorateError('payjoin-bad-reply', `The answer from the directory ${why}.`, { cause });
}

function keyIn(config: Buffer): GatewayKey | null {
  const suitesAt = 3 + FULL_KEY_BYTES + 2;
  if (config.length < suitesAt || config.readUInt16BE(1) !== KEM_ID) return null;
  const publicKey = config.subarray(3, 3 + FULL_KEY_BYTES);
  if (!secp256k1.utils.isValidPublicKey(publicKey, false)) return null;
  const end = Math.min(config.length, suitesAt + config.readUInt16BE(suitesAt - 2));
  for (let at = suitesAt; at + 4 <= end; at += 4) {
    if (config.readUInt16BE(at) === KDF_ID && config.readUInt16BE(at + 2) === AEAD_ID) {
      return { id: config.readUInt8(0), publicKey: compressed(publicKey) };
    }
  }
  return null;
}

/** The RFC puts a length before each configuration. Directories also serve a single one bare. */
export function readGatewayKey(body: Buffer): GatewayKey {
  const configs = [body];
  for (let at = 0; at + 2 <= body.length; at += 2 + body.readUInt16BE(at)) {
    configs.push(body.subarray(at + 2, at + 2 + body.readUInt16BE(at)));
  }
  const key = configs.map(keyIn).find((found) => found !== null);
  if (!key) throw badReply('holds no key for payjoin');
  return key;
}

/** Gives the bytes for the relay, and the way to read the one reply to them. Seal each attempt afresh. */
export async function encapsulate(
  gateway: GatewayKey,
  request: BinaryRequest,
): Promise<{ body: Uint8Array; open(reply: Uint8Array): Promise<BinaryResponse> }> {
  const plain = writeRequest(request);
  if (plain.length > PLAIN_BYTES)
    throw new QuorateError('too-large', "The mailbox's address is too long for a payjoin request.");
  const header = Uint8Array.of(gateway.id, 0, KEM_ID, 0, KDF_ID, 0, AEAD_ID);
  const context = await suite.createSenderContext({
    recipientPublicKey: hpkePublicKey(gateway.publicKey),
    info: bufferOf(Buffer.concat([textBytes('message/bhttp request\0'), header])),
  });
  const enc = new Uint8Array(context.enc);
  const sealed = await context.seal(bufferOf(Buffer.concat([plain], PLAIN_BYTES)));

  async function open(reply: Uint8Array): Promise<BinaryResponse> {
    const secret = new Uint8Array(await context.export(bufferOf(textBytes('message/bhttp response')), NONCE_BYTES));
    const salt = Buffer.concat([enc, reply.subarray(0, NONCE_BYTES)]);
    const { aead } = suite;
    const derive = (label: string, length: number): ArrayBuffer => hkdfSync('sha256', secret, salt, label, length);
    const opened = await aead
      .createEncryptionContext(derive('key', aead.keySize))
      .open(derive('nonce', aead.nonceSize), bufferOf(reply.subarray(NONCE_BYTES)), new ArrayBuffer(0))
      .catch((error: unknown) => Promise.reject(badReply('could not be decrypted', error)));
    return readResponse(new Uint8Array(opened));
  }
  return { body: Buffer.concat([header, enc, new Uint8Array(sealed)]), open };
}
