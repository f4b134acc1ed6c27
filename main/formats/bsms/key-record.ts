/** BIP-129's key record: a version, the token, a key with its origin, a description, and a signature by that key. */
import { QuorateError } from '../../../shared/errors';
import { fromHex } from '../../bitcoin/hash';
import { splitOrigin } from '../../bitcoin/keys/account';
import { decodeXpub } from '../../bitcoin/keys/xpub';
import { recoverSigner } from '../../bitcoin/proof/legacy';
import { equalBytes } from '../../bitcoin/transaction/bytes';
import type { Source } from '../source';
import { afterBsmsHeader, BSMS_HEADER, badRecord, hasBsmsHeader } from './header';

export interface KeyRecord {
  token: string;
  /** An extended key, or a plain public key, after its origin. */
  expression: string;
  description: string;
  /** Sparrow leaves the signature out unless asked. One that is there has been verified. */
  signed: boolean;
}

const MAX_RECORD_LENGTH = 4096;
/** 65 bytes of base64, perhaps wrapped, at the start of a line. */
const SIGNATURE = /^[ \t]*((?:[A-Za-z0-9+/]\n?){87}=)/m;
const DAMAGED_SIGNATURE = /[A-Za-z0-9+/]{30}/;

function signatureVerifies(message: string, signature: Uint8Array, publicKey: Uint8Array): boolean {
  // Signers differ in the address type that the first byte names. Here only its recovery id matters.
  const compressed = Uint8Array.of(31 + (((signature[0] ?? 0) + 1) % 4), ...signature.subarray(1));
  const signer = recoverSigner(message, compressed);
  return signer !== null && equalBytes(signer, publicKey);
}

function publicKeyOf(expression: string): Uint8Array {
  const { rest } = splitOrigin(expression);
  return /^0[23][0-9a-f]{64}$/i.test(rest) ? fromHex(rest) : decodeXpub(rest.replace(/\/.*/, '')).publicKey;
}

export function readKeyRecord({ raw, text }: Source): KeyRecord {
  const body = afterBsmsHeader(text).slice(0, MAX_RECORD_LENGTH);
  const [, token = '', expression = '', rest = ''] = /^\s*(\S+)\s+(\S+)([\s\S]*)/.exec(body) ?? [];
  if (!/^(?:00|[0-9a-f]{16}|[0-9a-f]{32})$/i.test(token)) throw badRecord('Line 2 of this key record is not a token.');
  const publicKey = publicKeyOf(expression);
  const signature = SIGNATURE.exec(rest);
  const lines = rest.slice(0, signature?.index).split('\n');
  const words = lines.map((line) => line.trim()).filter((line) => line);
  const record = { token: token.toLowerCase(), expression, description: words.join(' '), signed: signature !== null };
  if (!signature && !DAMAGED_SIGNATURE.test(words.slice(1).join('\n')))
    return { ...record, description: words[0] ?? '' };

  // Tidying may have restored what was signed, or changed it: the description's own curly quote, say.
  const asSaved = hasBsmsHeader(raw) ? afterBsmsHeader(raw).split('\n', 3) : [];
  const readings = [asSaved, [token, expression, record.description], [token, expression, asSaved[2]?.trim() ?? '']];
  const bytes = Buffer.from(signature?.[1] ?? '', 'base64');
  const verifies = (signed: string[]): boolean =>
    signatureVerifies([BSMS_HEADER, ...signed].join('\n'), bytes, publicKey);
  if (signature && readings.some(verifies)) return record;
  throw new QuorateError(
    'bad-signature',
    'The signature in this BSMS key record is not by its key, so the record was changed or damaged. ' +
      'Do not use it; export it again from the signer.',
  );
}
