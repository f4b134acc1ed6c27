/** Finds the PSBT or raw transaction in a file: binary, base64 or hex, with whatever a mail has put around it. */
import { QuorateError } from '../../shared/errors';
import { checkSize } from '../../shared/limits';
import { bufferOf, type Content } from './content';
import { isBinary, withoutFrames } from './source';
import { decodeText } from './text/decode';
import { tidyText } from './text/tidy';

export interface Unwrapped {
  kind: 'psbt' | 'transaction';
  bytes: Uint8Array;
}

const BASE64_PSBT = /cHNidP[89+/]/;
const BASE64_TRANSACTION = /^\s*A[AQgw]AAA[A-P]/;
const HEX_PSBT = /(?<![0-9a-z])(?:0x)?(70\s?73\s?62\s?74\s?ff)/i;
/** Longer than a transaction id, which might also start like this. Version 0 is a BIP-322 proof's. */
const HEX_TRANSACTION = /(?<![0-9a-z])(?:0x)?(0[0-3]\s?00\s?00\s?00(?:\s{0,9}[0-9a-f]){112})/i;
const SIGN_OFF = /A\s{1,99}[A-Z]?[a-z]{1,20}(?!\S)/;
const PSBT_MAGIC = 0x70;

function damaged(encoding: string): QuorateError {
  return new QuorateError('bad-encoding', `The ${encoding} text is cut off or damaged. Copy all of it, or use a file.`);
}

function several(): QuorateError {
  return new QuorateError('several-transactions', 'This holds more than one PSBT. Open them one at a time.');
}

/** Up to the first character that `stop` matches, less the word, or the new paragraph, that it cuts short. */
function runOf(text: string, stop: RegExp): string {
  const end = text.search(stop);
  if (end < 0) return text;
  let cut = end;
  if (/[\p{L}\d]/u.test(text.charAt(end))) while (cut > 0 && /\S/.test(text.charAt(cut - 1))) cut--;
  const paragraph = cut < end ? text.lastIndexOf('\n\n', cut) : -1;
  return text.slice(0, paragraph > 0 && cut - paragraph < 20 ? paragraph : cut || end);
}

function fromBase64(text: string, isPsbt: boolean): Uint8Array {
  const run = runOf(text, /[^A-Za-z0-9+/\s]/);
  if (/\scHNidP8B/.test(text)) throw several();
  // A PSBT's last byte is zero, so its base64 ends in A; words after that are a mail's sign-off.
  let end = (isPsbt && run.search(SIGN_OFF) + 1) || run.length;
  if (isPsbt && text[end] !== '=') {
    while (end > 0 && !(run[end - 1] === 'A' && /^\s?$/.test(run.charAt(end)))) end--;
  }
  return Buffer.from(run.slice(0, end || run.length), 'base64');
}

/** In place, since a string replacement would hold a fragment for each of millions of gaps. */
function keeping(text: string, wanted: (byte: number) => boolean): string {
  const bytes = Buffer.from(text, 'utf8');
  let length = 0;
  for (let at = 0; at < bytes.length; at++) if (wanted(bytes[at] ?? 0)) bytes[length++] = bytes[at] ?? 0;
  return bytes.toString('utf8', 0, length);
}

function fromHex(text: string): Uint8Array {
  const digits = keeping(runOf(text, /[^0-9A-Fa-f\s]/), (byte) => byte >= 0x30 && byte <= 0x66);
  if (digits.length % 2 === 1) throw damaged('hex');
  return Buffer.from(digits, 'hex');
}

/** Some JSON writers escape every slash. */
function withPlainSlashes(text: string): string {
  return text.includes('\\/') ? keeping(text, (byte) => byte !== 0x5c) : text;
}

function bytesIn(text: string): Uint8Array | null {
  const base64At = text.search(BASE64_PSBT);
  if (base64At >= 0) return fromBase64(withPlainSlashes(text.slice(base64At)), true);
  const hex = HEX_PSBT.exec(text) ?? HEX_TRANSACTION.exec(text);
  if (hex?.[1]) return fromHex(text.slice(hex.index + hex[0].length - hex[1].length));
  return BASE64_TRANSACTION.test(text) ? fromBase64(text, false) : null;
}

export function looksLikeTransaction(text: string): boolean {
  return [BASE64_PSBT, HEX_PSBT, HEX_TRANSACTION, BASE64_TRANSACTION].some((start) => start.test(text));
}

/** Most PSBT files are just this, and need none of the slower searching. */
function cleanBase64Psbt(content: Content): Uint8Array | null {
  const file = bufferOf(content);
  if (file.toString('latin1', 0, 7) !== 'cHNidP8') return null;
  const text = file.toString('latin1').trimEnd();
  const bytes = Buffer.from(text, 'base64');
  // Node skips what is not base64, which leaves fewer bytes than the length promises, but it takes the URL alphabet.
  const whole = text.length % 4 === 0 && bytes.length === Buffer.byteLength(text, 'base64');
  return whole && bytes.at(-1) === 0 && !text.includes('-') && !text.includes('_') ? bytes : null;
}

export function unwrapTransaction(content: Content): Unwrapped {
  checkSize('transaction', content.length);
  const unwrapped = withoutFrames(content);
  const bytes = isBinary(unwrapped)
    ? unwrapped
    : (cleanBase64Psbt(unwrapped) ?? bytesIn(tidyText(decodeText(unwrapped))));
  if (!bytes) {
    throw new QuorateError(
      'not-a-transaction',
      'This is not a PSBT or a transaction. Open the file that the signer wrote, often ending in .psbt or .txn.',
    );
  }
  // A plain view, since a Buffer's `slice` shares memory where callers expect a copy.
  const view = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  return { kind: view[0] === PSBT_MAGIC ? 'psbt' : 'transaction', bytes: view };
}
