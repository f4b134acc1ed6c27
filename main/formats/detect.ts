/** Tells what a file, a paste or a scan is from its content alone. */
import { checkSize, LIMITS } from '../../shared/limits';
import { hasBsmsHeader } from './bsms/header';
import { type Content, headOf } from './content';
import { ADDRESS_LIKE } from './csv/headings';
import { separatorOf } from './csv/separator';
import { looksLikeLabels } from './labels';
import { EXTENDED_KEY, isBinary, readSource, type Source, withoutFrames } from './source';
import { decodeText } from './text/decode';
import { joinWrappedKeys, tidyText } from './text/tidy';
import { looksLikeTransaction, type Unwrapped, unwrapTransaction } from './transactions';
import { unknownFormat } from './unknown';
import { isWalletFile } from './wallets/read';
import { isSealed } from './wallets/sealed';
import { looksLikeWorkbook } from './workbook/kind';

export type Detected =
  | Unwrapped
  | { kind: 'wallet'; source: Source }
  | { kind: 'key'; source: Source }
  /** An encrypted backup, of which nothing can be read without a key. */
  | { kind: 'wallet'; source: null }
  | { kind: 'uri' | 'address'; text: string }
  | { kind: 'labels' | 'recipients' };

/** Room for the longest payment request, and for any title above a file. */
const HEAD_BYTES = 32_768;
const DESCRIPTOR_START = /^\s*(?:w?sh|tr)\(/;
const URI = /(?<![\w/])bitcoin:(?=[\w/?])/i;

/** Only a line of the width at which mail wraps can run on, and never into a word such as "Thanks". */
function continues(above: string, line: string): boolean {
  return above.length >= 40 && above.length <= 100 && /^\S+ ?$/.test(line) && !/^[A-Z][a-z]+[,.!]? ?$/.test(line);
}

/** A request runs to the end of its line, and on over any wrapped lines. Brackets or quotes around it are no part. */
function uriIn(head: string): string | null {
  const start = head.search(URI);
  if (start < 0) return null;
  const closer = { '<': '>', '"': '"', "'": "'", '(': ')' }[head.charAt(start - 1)];
  const [first = '', ...below] = head.slice(start).split('\n');
  const wrapped = below.findIndex((line, at) => !continues(below[at - 1] ?? first, line));
  const uri = [first, ...below.slice(0, wrapped < 0 ? undefined : wrapped)].map((line) => line.trim()).join('');
  return closer && uri.includes(closer) ? uri.slice(0, uri.lastIndexOf(closer)) : uri;
}

export function detect(content: Content): Detected {
  if (looksLikeWorkbook(content)) return { kind: 'recipients' };
  const inner = withoutFrames(content);
  if (isSealed(content)) return { kind: 'wallet', source: null };
  if (isBinary(inner)) return unwrapTransaction(inner);
  const head = tidyText(decodeText(headOf(inner, HEAD_BYTES)));
  // Electrum's wallet has its keys last, after every transaction.
  const isSmallJson = /^\s*\{/.test(head) && inner.length <= LIMITS.walletFile.bytes;
  const hasKeys =
    EXTENDED_KEY.test(joinWrappedKeys(head)) ||
    hasBsmsHeader(head) ||
    (isSmallJson && EXTENDED_KEY.test(decodeText(inner)));
  // Liana's backup holds labels and PSBTs too.
  if (looksLikeLabels(head) && !head.includes('"accounts"')) {
    checkSize('table', inner.length);
    return { kind: 'labels' };
  }
  if (!hasKeys && !DESCRIPTOR_START.test(head) && looksLikeTransaction(head)) return unwrapTransaction(inner);
  if (!hasKeys && ADDRESS_LIKE.test(head.trim()) && !URI.test(head)) return { kind: 'address', text: head.trim() };
  if (!hasKeys && !/^\s*[[{]/.test(head) && (separatorOf(head) || /^\w{25,99} +\d/.test(head))) {
    checkSize('table', inner.length);
    return { kind: 'recipients' };
  }
  const uri = hasKeys || inner.length > LIMITS.walletFile.bytes ? null : uriIn(head);
  if (uri) return { kind: 'uri', text: uri };
  const source = readSource(inner);
  if (isWalletFile(source)) return { kind: 'wallet', source };
  if (hasKeys || /[a-z]pub[0-9a-z]{20}/i.test(source.text)) return { kind: 'key', source };
  throw unknownFormat(source, 'a wallet, key, PSBT, transaction or payment request');
}
