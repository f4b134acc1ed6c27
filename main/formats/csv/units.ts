/** Which unit or currency a heading or a cell names. Anything but BTC and sats is refused by its name. */
import { type Unit, unitIn } from '../../../shared/amounts';

const CODES =
  'usd[tc]?|eur|gbp|chf|cad|aud|nzd|jpy|cny|inr|brl|mxn|pln|czk|huf|sek|nok|dkk|zar|krw|eth|ltc|bch|bsv|xmr';
const NAMES = 'dollars?|euros?|pounds?|francs?|yen|pesos?|zł|kč|fiat|bits?|cents?|bitcoin ?cash';
const PREFIXED =
  '(?:(?:deci|centi|milli|micro|mikro|nano|pico|kilo|mega|[mkμ])[-. ]?|[ucwl]-?)(?:btc|xbt|bitcoins?|sat(?:oshi)?s?|₿)';
const SYMBOL = '(?!₿)\\p{Sc}|%';
const word = (pattern: string): string => `(?<!\\p{L})(?:${pattern})(?!\\p{L})`;

const FOREIGN = new RegExp(`${word(`${PREFIXED}|${CODES}|${NAMES}`)}|${SYMBOL}`, 'iu');
/** Nobody's name is one of these, so it is a currency even where a label would stand. */
const SURELY_FOREIGN = new RegExp(`^(?:${PREFIXED}|${CODES}|euros?|dollars?|\\p{L}{0,2}(?:${SYMBOL}))$`, 'iu');
const MULTIPLE = new RegExp(
  `${word('thousands?|millions?|tausend|tsd|mio|milli|micro|k')}|(?<!\\d)1[ ,.']?000|(?<!\\d)000s?|10 ?\\^ ?-?\\d+|1e-?\\d+`,
  'iu',
);

const HARMLESS = /^(?:in|en|em|[uvwв]|of|or|net|gross|unit|on|chain|amount)$/i;

let isoCodes: Set<string> | undefined;

function isoCodeIn(text: string): string | undefined {
  isoCodes ??= new Set(Intl.supportedValuesOf('currency'));
  return text.match(/\b[A-Z]{3}\b/g)?.find((code) => isoCodes?.has(code));
}

/** BTC or sats, in the spellings of a table. */
export function ownUnitIn(text: string): Unit | undefined {
  return unitIn(text.replace(/₿|\bxbt\b|^bitcoins?$/gi, ' btc '));
}

/** The other currency, or the part or multiple of a coin, that an amount or some words name. */
export function foreignUnitIn(text: string): string | undefined {
  return FOREIGN.exec(text.normalize('NFKC'))?.[0] ?? isoCodeIn(text);
}

/** A heading may also scale its column, as `sats (thousands)` does, or give a ticker in brackets. */
export function foreignUnitOfHeading(heading: string): string | undefined {
  const ticker = /[([]\s*(?!NET\b)([A-Z]{3,5})\s*[)\]]/.exec(heading)?.[1];
  // In `(finney BTC)`, the word that we do not know may be the one that matters.
  const bracket = /[([]([^)\]]{1,30})[)\]]/.exec(heading)?.[1] ?? '';
  const isQualified =
    ownUnitIn(bracket) && bracket.match(/\p{L}+/gu)?.some((one) => !ownUnitIn(one) && !HARMLESS.test(one));
  const unknown = isQualified ? bracket : ticker && !ownUnitIn(ticker) ? ticker : undefined;
  return foreignUnitIn(heading) ?? MULTIPLE.exec(heading)?.[0] ?? unknown;
}

export type NamedUnit = { unit: Unit } | { foreign: string };

/** What a cell beside an amount says, if it holds a unit and nothing else. */
export function unitInCell(cell: string, column: 'units' | 'labels' | 'other'): NamedUnit | undefined {
  if (!cell) return undefined;
  const unit = /^(?:\p{L}+|₿)$/u.test(cell) ? ownUnitIn(cell) : undefined;
  // A label of "Sat" is a day.
  if (unit) return column === 'labels' && /^(?:sat|bitcoins?)$/i.test(cell) ? undefined : { unit };
  // Only what looks like a unit is quoted: the cell could hold anything.
  if (column === 'units') return { foreign: /^[\p{L}\p{Sc}. -]{1,16}$/u.test(cell) ? cell : 'an unknown unit' };
  const isForeign = column === 'labels' ? SURELY_FOREIGN.test(cell) : foreignUnitIn(cell) === cell;
  return isForeign ? { foreign: cell } : undefined;
}
