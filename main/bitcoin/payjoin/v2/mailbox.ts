import { secp256k1 } from '@noble/curves/secp256k1.js';
import { bech32 } from '@scure/base';
import { QuorateError } from '../../../../shared/errors';
import { sha256 } from '../../hash';

/** A directory's key for Oblivious HTTP. */
export interface GatewayKey {
  id: number;
  /** Compressed. */
  publicKey: Uint8Array;
}

/** What the `pj` parameter of a BIP-77 request says. */
export interface Mailbox {
  /** With no fragment. */
  url: URL;
  receiverKey: Uint8Array;
  gateway: GatewayKey;
  /** In seconds since 1970. Early requests have none. */
  expiresAt: number | null;
}

const PUBLIC_KEY_BYTES = 33;
const NAME_BYTES = 8;

/** Bech32's letters, in upper case for a smaller QR code, and with no checksum. */
const ALPHABET = 'QPZRY9X8GF2TVDW0S3JN54KHCE6MUA7L';
const letters = {
  encode: (bytes: Uint8Array): string =>
    bech32
      .toWords(bytes)
      .map((word) => ALPHABET[word])
      .join(''),
  decode: (text: string): Uint8Array => bech32.fromWords([...text].map((letter) => ALPHABET.indexOf(letter))),
};

function damaged(why: string, cause?: unknown): QuorateError {
  return new QuorateError('bad-payjoin-endpoint', `The payjoin part of this request ${why}.`, { cause });
}

export function isPublicKey(bytes: Uint8Array): boolean {
  return bytes.length === PUBLIC_KEY_BYTES && secp256k1.utils.isValidPublicKey(bytes, true);
}

/** One that names any of BIP-77's parameters is never tried as version 1, which would show the directory the payment. */
export function payjoinVersionOf(endpoint: string): 1 | 2 {
  return /#(?:.*[-+ ])?(?:RK|OH|EX)1/i.test(endpoint) ? 2 : 1;
}

function readParameters(fragment: string): Map<string, Uint8Array> {
  // The older separator is a plus, which some links turn into a space.
  if (/[+ ]/.test(fragment) && fragment.includes('-')) throw damaged('mixes two separators');
  const parameters = new Map<string, Uint8Array>();
  for (const part of fragment.toUpperCase().split(/[-+ ]/)) {
    const name = /^(RK|OH|EX)1/.exec(part)?.[1];
    if (!name) continue;
    if (parameters.has(name)) throw damaged(`gives ${name} twice`);
    try {
      parameters.set(name, letters.decode(part.slice(3)));
    } catch (error) {
      throw damaged(`has a damaged ${name}`, error);
    }
  }
  return parameters;
}

export function readMailbox(endpoint: string): Mailbox {
  const [address = '', ...fragment] = endpoint.split('#');
  if (!URL.canParse(address)) throw damaged('is not a web address');
  const parameters = readParameters(fragment.join('#'));
  const [receiverKey, gateway, expiry] = ['RK', 'OH', 'EX'].map((name) => parameters.get(name));
  if (!receiverKey || !isPublicKey(receiverKey)) throw damaged("lacks the receiver's key");
  if (!gateway || !isPublicKey(gateway.subarray(1))) throw damaged("lacks the directory's key");
  if (expiry && expiry.length !== 4) throw damaged('has a damaged EX');
  return {
    url: new URL(address),
    receiverKey,
    gateway: { id: gateway[0] ?? 0, publicKey: gateway.subarray(1) },
    expiresAt: expiry ? Buffer.from(expiry).readUInt32LE() : null,
  };
}

/** The mailbox of a key, at the directory that `neighbour` is in. */
export function mailboxUrl(neighbour: URL, publicKey: Uint8Array): URL {
  return new URL(letters.encode(sha256(publicKey).subarray(0, NAME_BYTES)), neighbour);
}

export function writeMailbox({ url, receiverKey, gateway, expiresAt }: Mailbox & { expiresAt: number }): string {
  const expiry = Buffer.alloc(4);
  expiry.writeUInt32LE(expiresAt);
  const parameters = { EX: expiry, OH: Uint8Array.of(gateway.id, ...gateway.publicKey), RK: receiverKey };
  const fragment = Object.entries(parameters).map(([name, bytes]) => `${name}1${letters.encode(bytes)}`);
  return `${url.href.toUpperCase()}#${fragment.join('-')}`;
}
