/** BIP-77's two messages: A takes the original to the receiver, and B brings back a proposal or an error. */
import { HpkeError } from '@hpke/core';
import { QuorateError } from '../../../../shared/errors';
import { textBytes } from '../../../../shared/text';
import { isPsbt, parsePsbt } from '../../psbt/parse';
import type { Psbt } from '../../psbt/psbt';
import { type WellKnownError, wellKnownErrorIn } from '../protocol';
import { ELLSWIFT_BYTES, fromEllswift, toEllswift } from './ellswift';
import { bufferOf, hpkeKeyPair, hpkePublicKey, suite } from './hpke';
import { isPublicKey } from './mailbox';
import { MESSAGE_BYTES, PLAIN_BYTES } from './sizes';

const INFO = { a: bufferOf(textBytes('PjV2MsgA')), b: bufferOf(textBytes('PjV2MsgB')) };
const KEY_BYTES = 33;

export interface Request {
  /** Null from a version 1 sender, whose request comes as plain text. */
  replyKey: Uint8Array | null;
  psbtBase64: string;
  query: URLSearchParams;
}

/** An error's `code` is null where BIP-78 does not define it. */
export type Reply = { kind: 'proposal'; psbt: Psbt } | { kind: 'error'; code: WellKnownError | null };

function garbled(cause?: unknown): QuorateError {
  return new QuorateError('payjoin-garbled', 'The mailbox holds something that is not a message of this payjoin.', {
    cause,
  });
}

async function seal(plain: Uint8Array, info: ArrayBuffer, to: Uint8Array, from?: Uint8Array): Promise<Uint8Array> {
  if (plain.length > PLAIN_BYTES)
    throw new QuorateError('too-large', 'This transaction does not fit in a payjoin message.');
  const padded = new Uint8Array(PLAIN_BYTES);
  padded.set(plain);
  const keys = { recipientPublicKey: hpkePublicKey(to), ...(from && { senderKey: hpkeKeyPair(from) }) };
  const { enc, ct } = await suite.seal({ ...keys, info }, padded.buffer);
  return Buffer.concat([toEllswift(new Uint8Array(enc)), new Uint8Array(ct)]);
}

async function open(
  message: Uint8Array,
  info: ArrayBuffer,
  secret: Uint8Array,
  from?: Uint8Array,
): Promise<Uint8Array> {
  if (message.length !== MESSAGE_BYTES) throw garbled();
  const enc = bufferOf(fromEllswift(message.subarray(0, ELLSWIFT_BYTES)));
  const keys = { recipientKey: hpkeKeyPair(secret), ...(from && { senderPublicKey: hpkePublicKey(from) }) };
  try {
    return new Uint8Array(await suite.open({ ...keys, enc, info }, bufferOf(message.subarray(ELLSWIFT_BYTES))));
  } catch (error) {
    if (error instanceof HpkeError) throw garbled(error);
    throw error;
  }
}

function textBeforePadding(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return Buffer.from(end < 0 ? bytes : bytes.subarray(0, end)).toString('latin1');
}

function requestIn(text: Uint8Array, replyKey: Uint8Array | null): Request {
  const [psbtBase64 = '', query = ''] = textBeforePadding(text).split('\n');
  return { replyKey, psbtBase64, query: new URLSearchParams(query) };
}

export function sealRequest(request: Request & { replyKey: Uint8Array }, receiverKey: Uint8Array): Promise<Uint8Array> {
  return seal(
    Buffer.concat([request.replyKey, textBytes(`${request.psbtBase64}\n${request.query}`)]),
    INFO.a,
    receiverKey,
  );
}

export async function openRequest(message: Uint8Array, receiverSecret: Uint8Array): Promise<Request> {
  if (textBeforePadding(message).trimStart().startsWith('cHNidP8')) return requestIn(message, null);
  const plain = await open(message, INFO.a, receiverSecret);
  const replyKey = plain.subarray(0, KEY_BYTES);
  if (!isPublicKey(replyKey)) throw garbled();
  return requestIn(plain.subarray(KEY_BYTES), replyKey);
}

/** `body` is a binary PSBT, or BIP-78's JSON for an error. */
export function sealReply(body: Uint8Array, replyKey: Uint8Array, receiverSecret: Uint8Array): Promise<Uint8Array> {
  return seal(body, INFO.b, replyKey, receiverSecret);
}

export async function openReply(message: Uint8Array, replySecret: Uint8Array, receiverKey: Uint8Array): Promise<Reply> {
  const plain = await open(message, INFO.b, replySecret, receiverKey);
  if (!isPsbt(plain)) return { kind: 'error', code: wellKnownErrorIn(textBeforePadding(plain)) };
  try {
    return { kind: 'proposal', psbt: parsePsbt(plain, { padded: true }) };
  } catch (error) {
    if (error instanceof QuorateError) throw garbled(error);
    throw error;
  }
}
