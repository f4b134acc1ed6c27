/**
 * Main speaks English to every shell. The window translates what it says sentence by sentence, and leaves a sentence in
 * English unless the catalogue knows the whole of it: half a warning is worse than a foreign one.
 */

/** The parts at odd places are what stood between the sentences. */
const SENTENCE_END = /((?<=[.?!][”"]?) +(?=[\p{Lu}\d"“{])|\n+)/u;
const SLOT = /\{(\d+)\}/g;
/** Names, numbers, addresses and paths have no run of small words. */
const PROSE = /(^|\s)[a-z']+ [a-z']+(\s|$)/;
/** Main cuts a sentence's values short, so a longer one is not its own, and matching it could take long. */
const MAX_SENTENCE = 700;
const MAX_DEPTH = 4;

interface Pattern {
  /** What stands around the values. */
  pieces: string[];
  translation: string;
}

/** The values that make `text` of the pieces, each as short as can be. */
function valuesIn(text: string, [first = '', ...rest]: readonly string[]): string[] | null {
  const last = rest.at(-1) ?? '';
  if (!text.startsWith(first) || !text.endsWith(last)) return null;
  const values: string[] = [];
  let at = first.length;
  for (const [index, piece] of rest.entries()) {
    const found = index === rest.length - 1 ? text.length - last.length : text.indexOf(piece, at + 1);
    if (found < at) return null;
    values.push(text.slice(at, found));
    at = found + piece.length;
  }
  return values;
}

/** `words` are the catalogue's sentences and phrases, with `{0}`, `{1}`… where their values stand. */
export function sentenceTranslator(words: Readonly<Record<string, string>>): (text: string) => string {
  const exact = new Map(Object.entries(words));
  const patterns: Pattern[] = [...exact]
    .map(([english, translation]) => ({ pieces: english.split(/\{\d+\}/), translation }))
    .filter(({ pieces }) => pieces.length > 1)
    .sort((a, b) => b.pieces.join('').length - a.pieces.join('').length);

  function known(text: string, depth: number): string | undefined {
    if (exact.has(text) || depth > MAX_DEPTH || text.length > MAX_SENTENCE) return exact.get(text);
    for (const { pieces, translation } of patterns) {
      const values = valuesIn(text, pieces)?.map((value, at) => {
        // What stands in quotes is the user's own.
        if (/["“]$/.test(pieces[at] ?? '')) return value;
        return known(value, depth + 1) ?? (PROSE.test(value) ? undefined : value);
      });
      if (values?.every((value) => value !== undefined))
        return translation.replace(SLOT, (_, at: string) => values[Number(at)] ?? '');
    }
    return undefined;
  }

  /** Main begins a line with a phrase by giving it a capital. */
  function sentence(text: string): string {
    const isPhrase = /^(Any|At|After|Once) .*[^.]$/.test(text);
    const phrase = isPhrase ? known(text.charAt(0).toLowerCase() + text.slice(1), 0) : undefined;
    return phrase ? phrase.charAt(0).toUpperCase() + phrase.slice(1) : (known(text, 0) ?? text);
  }

  return (text) =>
    text
      .split(SENTENCE_END)
      .map((part, at) => (at % 2 === 0 ? sentence(part) : part))
      .join('');
}
