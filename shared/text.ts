/**
 * Names and labels come from files that strangers wrote. Control characters can repaint a terminal, and direction
 * overrides can make an amount or an address beside a label read backwards, so neither is ever passed on.
 */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Cs}\ufff9-\ufffb]/gu;
const LINE_BREAK = /\r\n?|[\n\u0085\u2028\u2029]/;

/** One line of text, with each character that could act on its surroundings shown as a replacement mark. */
export function plainText(text: string): string {
  return text.split(LINE_BREAK).join(' ').replaceAll('\t', ' ').replace(UNSAFE, '\ufffd');
}

/** The same, for text whose line breaks are ours. */
export function plainLines(text: string): string {
  return text.split(LINE_BREAK).map(plainText).join('\n');
}

/** A name that signing devices take: `#`, `&` and `:` are left out, since each is syntax in some enrolment file. */
export function asciiName(text: string, maxLength: number, fallback = 'Quorate'): string {
  const words = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9_.+-]+/g, ' ');
  return words.trim().slice(0, maxLength).trim() || fallback;
}

/** The start of a file's name that is safe on every system and on a device's memory card. */
export function fileStem(name: string): string {
  return asciiName(name.replace(/[.+-]/g, ' '), 40, 'wallet').toLowerCase().replaceAll(' ', '-');
}

export function textBytes(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}
