/** No honest paste that needs tidying is longer, and on megabytes of noise each step would hold millions of pieces. */
const MAX_TIDIED_LENGTH = 2 ** 21;
const ESCAPE = '\x1b';
const COLOUR_CODE = new RegExp(`${ESCAPE}\\[[0-9;]{0,20}m`, 'g');
const QUOTED = /^(["'`])([\s\S]*)\1$/;

/** Undoes what mail, chat, terminals and word processors do to text. Each line keeps its number. */
export function tidyText(text: string): string {
  if (text.length > MAX_TIDIED_LENGTH) return text;
  const plain = text
    .replace(COLOUR_CODE, '')
    .replace(/[‘’‚‛′ʼ´]/g, "'")
    .replace(/[“”„‟″«»]/g, '"')
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[\u0085\u2028\u2029]/g, '\n')
    .replace(/(?![\n\t])\p{Cc}|[\u00ad\u200b\u2060\ufeff\p{Bidi_Control}]|(?<=[ -~])[\u200c\u200d]/gu, '')
    .normalize('NFKC')
    .replace(/^[ \t]{0,8}```[a-z]{0,20}[ \t]*$/gim, '');
  return unquote(withoutMailQuoting(plain));
}

/** A wrapped descriptor's line may start with the `>` of `<0;1>`, but the slash that follows tells it apart. */
function withoutMailQuoting(text: string): string {
  return text.replace(/^(?: {0,3}>(?![/\n])){1,9} ?|^>$(?!\n\/)/gm, '');
}

function unquote(text: string): string {
  const trimmed = text.trim();
  const inner = QUOTED.exec(trimmed)?.[2];
  return inner === undefined ? text : text.slice(0, text.indexOf(trimmed.charAt(0))) + inner;
}

const WRAPPED_KEY = /[xtyzuvYZUV]\n?p\n?(?:u\n?b|r\n?v)(?:\s{0,12}[1-9A-HJ-NP-Za-km-z]){107}(?![0-9A-Za-z])/g;
const WRAPPED_ORIGIN = /\[[0-9A-Fa-f\s]{8,12}(?:\/[\d\s/'hHm]{1,200})?\]\s{0,12}/g;

/** Rejoins extended keys and their origins that were wrapped. A key's length is fixed, so its end is certain. */
export function joinWrappedKeys(text: string): string {
  const join = (wrapped: string): string => wrapped.replace(/\s/g, '');
  // The line ends move behind the key, so that later lines keep their numbers.
  const joinKey = (wrapped: string, at: number, whole: string): string =>
    join(wrapped) + (/^[ \t]*(?:\n|$)/.test(whole.substr(at + wrapped.length, 9)) ? wrapped.replace(/[^\n]/g, '') : '');
  return text.replace(WRAPPED_ORIGIN, join).replace(WRAPPED_KEY, joinKey);
}
