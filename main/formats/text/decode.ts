import { QuorateError } from '../../../shared/errors';
import { bufferOf, type Content } from '../content';
import { guessCodePage, WESTERN } from './code-pages';

function utf16(bytes: Buffer, bigEndian: boolean): string {
  const whole = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (bigEndian ? Buffer.from(whole).swap16() : whole).toString('utf16le');
}

function utf32(bytes: Buffer, bigEndian: boolean): string {
  const units = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
    length += units.write(point > 0x10ffff ? '\ufffd' : String.fromCodePoint(point), length, 'utf16le');
  }
  return units.toString('utf16le', 0, length);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function zeroAtEverySecondByte(bytes: Buffer, from: number): boolean {
  const head = bytes.subarray(0, 64);
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  return zeros(from) > head.length / 4 && zeros(1 - from) === 0;
}

function unicodeOf(content: Content): string | null {
  if (typeof content === 'string') return content;
  const bytes = bufferOf(content);
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return utf32(bytes, mark === '0000feff');
  if (mark.startsWith('fffe') || zeroAtEverySecondByte(bytes, 1)) return utf16(bytes, false);
  if (mark.startsWith('feff') || zeroAtEverySecondByte(bytes, 0)) return utf16(bytes, true);
  const text = bytes.toString('utf8');
  return text.includes('\ufffd') && !Buffer.from(text, 'utf8').equals(bytes) ? null : text;
}

function withPlainLineEnds(text: string): string {
  const unmarked = text.replace(/^\ufeff+/, '');
  if (!unmarked.includes('\r')) return unmarked;
  // In place, since a string replacement would hold a fragment for each of millions of lines.
  const bytes = Buffer.from(unmarked, 'utf8');
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] ?? 0;
    if (byte !== 0x0d) bytes[length++] = byte;
    else if (bytes[at + 1] !== 0x0a) bytes[length++] = 0x0a;
  }
  return bytes.toString('utf8', 0, length);
}

/** Any usual encoding and line ends, for files whose substance is ASCII: a doubtful code page can only spoil a name. */
export function decodeText(content: Content): string {
  const unicode = unicodeOf(content);
  if (unicode !== null) return withPlainLineEnds(unicode);
  const bytes = bufferOf(content);
  return withPlainLineEnds((guessCodePage(bytes) ?? WESTERN).decode(bytes));
}

/** For files of labels, where a wrong code page would spoil what is kept: a guess is told, and a doubt is refused. */
export function decodeWriting(content: Content): { text: string; notes: string[] } {
  const unicode = unicodeOf(content);
  if (unicode !== null) return { text: withPlainLineEnds(unicode), notes: [] };
  const bytes = bufferOf(content);
  const page = guessCodePage(bytes);
  if (page) {
    const note = `The file is not UTF-8, and was read as ${page.name}. If its labels look wrong, save it as UTF-8.`;
    return { text: withPlainLineEnds(page.decode(bytes)), notes: [note] };
  }
  const lossy = withPlainLineEnds(bytes.toString('utf8'));
  const line = lineAt(lossy, lossy.indexOf('\ufffd'));
  throw new QuorateError(
    'unknown-encoding',
    `Line ${line} is not UTF-8, and its code page cannot be told for sure. Save the file as UTF-8 and try again.`,
    { details: { line } },
  );
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** The lines that are not blank, trimmed, one at a time: a file of nothing but line ends takes no memory. */
export function* filledLines(text: string): Generator<{ line: number; text: string }> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    const trimmed = end > start ? text.slice(start, end).trim() : '';
    if (trimmed) yield { line, text: trimmed };
    start = end + 1;
  }
}
