/** Tells which Windows code page a file that is not UTF-8 was saved in, from how natural each reading looks. */
import { looksCentral } from './latin';

/** Bytes 0x80 to 0x9f. Some Node versions decode Windows-1252 as Latin-1, which loses the curly quotes among them. */
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const UTF8_SEQUENCES = /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,999}/g;
const PUNCTUATION = /[\u00a0€£¥©®™°§·«»‘’‚“”„…–—•¿¡№\u3000-\u3003\u3008-\u3011\uff01-\uff5e]/g;
const SAMPLE_WORDS = 400;
/** Mending mixed text holds a piece for each change of encoding. */
const MAX_MIXED_BYTES = 2 ** 21;
/** Korean bytes also spell Chinese. Real Chinese leaves their shared range within about this many characters. */
const CERTAINLY_KOREAN = 10;

export interface CodePage {
  name: string;
  decode(bytes: Buffer): string;
  looksNatural(words: string[]): boolean;
}

function fromWindows1252(bytes: Buffer): string {
  const units = Uint16Array.from({ length: 256 }, (_, byte) => WINDOWS_1252_HIGH.charCodeAt(byte - 0x80) || byte);
  const text = new Uint16Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) text[at] = units[bytes[at] ?? 0] ?? 0;
  return Buffer.from(text.buffer).toString('utf16le');
}

const decoder = (label: string) => (bytes: Buffer) => new TextDecoder(label).decode(bytes);
const foreign = (words: string[]): string => words.join('').replace(/\p{ASCII}/gu, '');
const all = (pattern: RegExp) => (words: string[]) => words.every((word) => pattern.test(word));

export const WESTERN: CodePage = {
  name: 'Windows-1252',
  decode: fromWindows1252,
  looksNatural: (words) =>
    all(/^[A-Za-zªºÀ-ÖØ-öø-ÿŠšŒœŽžŸ]+$/)(words) && !words.some((word) => /^\P{ASCII}{3}$|\P{ASCII}{4}/u.test(word)),
};

/** UTF-8 that an older editor has added to. */
const MIXED: CodePage = {
  name: 'UTF-8 with some Windows-1252',
  decode: (bytes) =>
    bytes
      .toString('latin1')
      .replace(new RegExp(`(${UTF8_SEQUENCES.source})|[\\x80-\\x9f]`, 'g'), (byte, utf8?: string) =>
        utf8 ? Buffer.from(utf8, 'latin1').toString('utf8') : WINDOWS_1252_HIGH.charAt(byte.charCodeAt(0) - 0x80),
      ),
  looksNatural: WESTERN.looksNatural,
};
const CENTRAL: CodePage = {
  name: 'Windows-1250',
  decode: decoder('windows-1250'),
  looksNatural: (words) => words.some((word) => /[a-z]/i.test(word)),
};
const CYRILLIC: CodePage = {
  name: 'Windows-1251',
  decode: decoder('windows-1251'),
  looksNatural: all(/^(?:[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[А-ЯЁІЇЄҐ]+)$/),
};
const JAPANESE: CodePage = {
  name: 'Shift JIS',
  decode: decoder('shift_jis'),
  looksNatural: all(/^[A-Za-z\u3005\u3041-\u30ff\u4e00-\u9fff]+$/),
};
const KOREAN: CodePage = { name: 'EUC-KR', decode: decoder('euc-kr'), looksNatural: all(/^[A-Za-z\uac00-\ud7a3]+$/) };
const CHINESE: CodePage = { name: 'GBK', decode: decoder('gbk'), looksNatural: all(/^[A-Za-z\u4e00-\u9fff]+$/) };

function sampleOf(bytes: Buffer): Buffer {
  const words: string[] = [];
  for (const [word] of bytes.toString('latin1').matchAll(/[\x40-\xff]{1,2000}/g)) {
    if (/[\x80-\xff]/.test(word) && words.push(word) === SAMPLE_WORDS) break;
  }
  return Buffer.from(words.join(' '), 'latin1');
}

function foreignWords(page: CodePage, sample: Buffer): string[] {
  const words = page
    .decode(sample)
    .replace(PUNCTUATION, ' ')
    .split(/[ @[-`{-~]+/);
  return words.filter((word) => /\P{ASCII}/u.test(word));
}

/** Null when no reading looks natural, or when two do. */
export function guessCodePage(bytes: Buffer): CodePage | null {
  const sample = sampleOf(bytes);
  const fits = (page: CodePage): boolean => page.looksNatural(foreignWords(page, sample));
  const hasUtf8 = sample.toString('latin1').search(UTF8_SEQUENCES) >= 0;
  if (hasUtf8 && fits(MIXED)) return bytes.length <= MAX_MIXED_BYTES ? MIXED : null;
  const readings = { western: WESTERN.decode(sample), central: CENTRAL.decode(sample) };
  if (fits(CENTRAL) && looksCentral(readings)) return CENTRAL;
  const plain = [WESTERN, CYRILLIC].find(fits);
  if (plain) return plain;
  // Japanese is the only one of the three whose everyday characters start with a byte under 0xa0.
  if (/(?:^|[^\x80-\xff])[\x81-\x9f]/.test(sample.toString('latin1'))) return fits(JAPANESE) ? JAPANESE : null;
  if (fits(KOREAN)) return new Set(foreign(foreignWords(KOREAN, sample))).size >= CERTAINLY_KOREAN ? KOREAN : null;
  return fits(CHINESE) ? CHINESE : null;
}
