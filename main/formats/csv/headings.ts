/** What the words at the top of a table mean, and where its data starts. */
import { QuorateError } from '../../../shared/errors';
import type { Row } from './rows';
import { foreignUnitIn, ownUnitIn } from './units';

export const SAMPLE_ROWS = 200;
/** Loose, so that a mistyped address is still taken for a row of data and named as a bad one. */
export const ADDRESS_LIKE = /^(?:bitcoin:)?(?:(?:bc|tb|bcrt)1|[123mn])(?=\d*[a-z])[0-9a-z]{24,99}$/i;
const BROKEN_ADDRESS = /^(?:bc|tb|bcrt)1\w{6}|^[123mn]\w{20}/i;
const AMOUNT_LIKE = /^([\p{L}\p{Sc}]{0,4}) ?-?[\d.,][\d.,'’_\s]{0,40}(?:e[+-]?\d+)? ?([\p{L}\p{Sc}][\p{L}-]{0,12})?$/iu;
const DOTTED_DATE = /^\d{1,2}\.\d{1,2}\.\d{2,4}$/;

export const ADDRESS_HEADING =
  /add?r|direcci|endere|indirizzo|osoite|адрес|地址|アドレス|주소|recipient|destination|empfänger|^to$/i;
export const NOT_THE_RECIPIENT = /\b(?:from|sender|source|refund|return|change|old|previous)\b|absender/i;
export const LABEL_HEADINGS = [
  /label/i,
  /memo|note|descr|comment|message|zweck|bezeichnung|libell|concepto|opis|popis|pozn|tytuł/i,
  /name|refer|purpose|payee|recipient/i,
];
export const UNIT_HEADING =
  /currenc|\b(?:ccy|cur|units?|asset|coin|token|ticker)\b|denomin|währung|waehrung|einheit|devise|moneda|moeda|valuta|walut|měna|валют|通貨|货币|币种/i;
/** Money, or a currency, that belongs to something other than what is paid. */
export const NOT_THE_AMOUNT =
  /\b(?:fees?|rate|price|balance|saldo|solde|kurs|preis|prix|precio|cena|limit|budget|remaining|running|cumulative|fiat|local|account|konto|holdings?)\b|kontostand|gebühr|guthaben|zůstatek|баланс|остаток|余额|残高|잔액/i;
/** Columns of numbers that are no money at all. */
export const NOT_MONEY =
  /^(?:#|№|n[or]|lp|pos|id|row|line|index|item|year|month)\.?$|\b(?:date|datum|number|id|no|nr|phone)\b|^invoice$/i;

const AMOUNT_WORD =
  /^(?:amounts?|amt|value|sum|pay|payment|payout|betrag|summe|montant|somme|importe|monto|cantidad|valor|importo|bedrag|belopp|beløb|kwota|částka|čiastka|castka|suma|összeg|iznos|сумма|金额|金額|금액)$/i;
const FILLER = /^(?:in|en|em|w|v|u|в|to|be|send|of|bitcoin)$/i;

export const isAddress = (cell: string): boolean => ADDRESS_LIKE.test(cell);
export const hasAddress = ({ cells }: Row): boolean => cells.some(isAddress);
const isUnit = (text: string): boolean => (ownUnitIn(text) ?? foreignUnitIn(text)) !== undefined;

/** In any currency. */
export function isAmount(cell: string): boolean {
  const match = DOTTED_DATE.test(cell) ? null : AMOUNT_LIKE.exec(cell.normalize('NFKC'));
  return match?.slice(1).every((unit) => !unit || isUnit(unit)) ?? false;
}

const words = (cell: string): string => cell.normalize('NFKC').replace(/_|(?<=[a-z]{2})(?=[A-Z])/g, ' ');
const wordsOf = (heading: string): string[] => heading.match(/[\p{L}₿]+/gu) ?? [];

/** "Amount", "Amount (BTC)" or "Sats", with no word that could make it another amount, as in "Amount owed". */
export function surelyNamesAmount(heading: string): boolean {
  const all = wordsOf(heading.replace(/\b(?:milli|micro|m)[- ](?=btc|sat|bitcoin)/i, ''));
  const isSure = (word: string): boolean => AMOUNT_WORD.test(word) || ownUnitIn(word) !== undefined;
  return all.some(isSure) && all.every((word) => isSure(word) || FILLER.test(word) || isUnit(word));
}

export function mayNameAmount(heading: string): boolean {
  const hasUnit = ownUnitIn(heading) !== undefined && !ADDRESS_HEADING.test(heading);
  return hasUnit || wordsOf(heading).some((word) => AMOUNT_WORD.test(word));
}

export function badTable(problem: string): QuorateError {
  return new QuorateError('bad-csv', `${problem} Use the columns address, amount (BTC) or amount (sats), and label.`);
}

function isHeading({ cells }: Row): boolean {
  const headings = cells.map(words);
  const address = headings.findIndex((heading) => ADDRESS_HEADING.test(heading));
  const amount = headings.some((heading, at) => at !== address && mayNameAmount(heading) && !isAmount(heading));
  return amount && address >= 0 && !cells.some(isAddress);
}

export interface Top {
  /** The rows above the heading. */
  titles: Row[];
  headings: string[] | null;
  /** The index of the first row of data. */
  start: number;
}

/** Under a heading, every row is data but one of units. With none, data starts at the first address or amount. */
export function topOf(rows: Row[]): Top {
  const firstAddress = rows.findIndex(hasAddress);
  const at = rows.slice(0, firstAddress < 0 ? SAMPLE_ROWS : firstAddress).findIndex(isHeading);
  if (at >= 0) {
    const below = rows[at + 1]?.cells ?? [];
    const isUnits = below.some(isUnit) && below.every((cell) => cell.length < 12 && !/\d/.test(cell));
    const headings = rows[at]?.cells.map((cell, column) => words(`${cell} ${(isUnits && below[column]) || ''}`).trim());
    return { titles: rows.slice(0, at), headings: headings ?? null, start: at + (isUnits ? 2 : 1) };
  }
  if (firstAddress < 0) throw badTable('No row of this file has a Bitcoin address and an amount.');
  const start = rows.findIndex(
    (row) =>
      hasAddress(row) ||
      row.cells.some((cell) => BROKEN_ADDRESS.test(cell) || (row.cells.length > 1 && isAmount(cell))),
  );
  // A heading in words that we do not know still names the unit.
  const above = rows[start - 1]?.cells ?? [];
  const headings = above.length > 1 ? above.map(words) : null;
  return { titles: rows.slice(0, headings ? start - 1 : start), headings, start };
}
