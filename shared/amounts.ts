import { QuorateError } from './errors';

export type Unit = 'btc' | 'sat';

export const UNIT_NAMES: Record<Unit, string> = { btc: 'BTC', sat: 'sats' };
export const SATS_PER_BTC = 100_000_000;
export const MAX_SATS = 21_000_000 * SATS_PER_BTC;
/** Bitcoin Core's default `maxfeerate`: it broadcasts nothing dearer. */
const MAX_FEE_RATE_SAT_PER_VB = 10_000;

export interface AmountOptions {
  /** For text that names no unit. With neither, the amount is refused. */
  unit?: Unit;
  /** A mark known to be the decimal one. It only settles amounts such as `1.000`, which are otherwise refused. */
  decimalMark?: '.' | ',';
}

interface Decimal {
  whole: string;
  fraction: string;
}

const MAX_LENGTH = 64;
const PLACES: Record<Unit, number> = { btc: 8, sat: 0 };
const GROUPED = /^[1-9]\d{0,2}(?:([.,'’_ ])\d{3}(?:\1\d{3})*|(?:,\d{2})+,\d{3})$/;
/** Eight decimals are often spaced as `0.01 000 000`. */
const FRACTION = /^(?:\d*|\d{2} \d{3} \d{3})$/;

/** The unit that a word or a column's heading names, such as `amount (BTC)` or `sats`. */
export function unitIn(text: string): Unit | undefined {
  const words = text.toLowerCase().split(/[^\p{L}]+/u);
  const btc = words.includes('btc');
  const sat = words.some((word) => /^sat(?:oshi)?s?$/.test(word));
  if (btc === sat) return undefined;
  return btc ? 'btc' : 'sat';
}

// Seed words get pasted into the wrong field, so only what looks like a number is quoted.
function named(text: string): string {
  return /^[a-z]{0,4}[\d .,'’_+-]{1,40}(?:e[+-]?\d{1,3})? ?[a-z]{0,8}$/i.test(text) ? `"${text}"` : 'That';
}

function badAmount(text: string, why: string): QuorateError {
  return new QuorateError('bad-amount', `${named(text)} ${why}`);
}

function splitAt(number: string, at: number): Decimal | undefined {
  const whole = number.slice(0, at);
  const fraction = number.slice(at + 1);
  const wholeIsSound = /^\d*$/.test(whole) || (GROUPED.test(whole) && !whole.includes(number.charAt(at)));
  if (!wholeIsSound || !FRACTION.test(fraction) || whole + fraction === '') return undefined;
  return { whole: whole.replace(/\D/g, ''), fraction: fraction.replace(/ /g, '') };
}

function readDecimal(text: string, number: string, unit: Unit, mark: string | undefined): Decimal | undefined {
  if (/^\d+$/.test(number)) return { whole: number, fraction: '' };
  const at = Math.max(number.lastIndexOf('.'), number.lastIndexOf(','));
  const asDecimal = at < 0 ? undefined : splitAt(number, at);
  const asGrouped = GROUPED.test(number) ? { whole: number.replace(/\D/g, ''), fraction: '' } : undefined;
  if (!asDecimal || !asGrouped) return asDecimal ?? asGrouped;

  const knownDecimal = number[at] === mark;
  if (unit === 'btc' && knownDecimal) return asDecimal;
  // Satoshis have no fractions, so their mark parts thousands, unless that very mark is known to be the decimal one.
  if (unit === 'sat' && !knownDecimal) return asGrouped;
  const small = `${asDecimal.whole}.${asDecimal.fraction}`.replace(/\.?0+$/, '');
  const plainSmall = /\.\d{3}$/.test(small) ? `${small}0` : small;
  throw new QuorateError(
    'ambiguous-amount',
    `${named(text)} could mean ${small} or ${asGrouped.whole}. Write ${plainSmall} or ${asGrouped.whole}.`,
  );
}

/** Moves the decimal point `places` to the right, in the text itself. Undefined if a fraction would be left. */
function scale({ whole, fraction }: Decimal, places: number): number | undefined {
  const digits = whole + fraction;
  const point = Math.max(0, whole.length + places);
  if (/[1-9]/.test(digits.slice(point))) return undefined;
  return Number(digits.slice(0, point).padEnd(point, '0'));
}

/** Reads an amount as satoshis. No character is ever dropped: text with two meanings is `ambiguous-amount`. */
export function parseAmount(input: string, options: AmountOptions = {}): number {
  const text = input.trim().replace(/[\u00a0\u2009\u202f]/g, ' ');
  const parts =
    text.length > MAX_LENGTH ? null : /^([a-z]*) ?([\d.,][\d.,'’_ ]*?)(?:e([+-]?\d{1,2}))? ?([a-z]*)$/i.exec(text);
  if (!parts) throw badAmount(text, 'is not an amount. Write one such as 0.01 btc or 25000 sat.');

  const [, before = '', number = '', exponent, after = ''] = parts;
  const word = before + after;
  if (word && ((before && after) || !unitIn(word))) throw badAmount(text, 'is not in a known unit. Use btc or sat.');
  const unit = unitIn(word) ?? options.unit;
  if (!unit) throw new QuorateError('missing-unit', `${named(text)} has no unit. Add btc or sat.`);

  // Scientific notation has one digit before its decimal mark, and never parts thousands.
  const scientific = exponent !== undefined && /^\d[.,]\d+$/.test(number);
  if (exponent !== undefined && !scientific && GROUPED.test(number)) {
    throw new QuorateError('ambiguous-amount', `${named(text)} has two meanings. Write it with no exponent.`);
  }
  const decimal = scientific ? splitAt(number, 1) : readDecimal(text, number, unit, options.decimalMark);
  if (!decimal) throw badAmount(text, 'has a misplaced separator. Write digits with at most one decimal point.');
  const sats = scale(decimal, PLACES[unit] + Number(exponent ?? 0));
  if (sats === undefined) throw badAmount(text, 'holds a fraction of a satoshi. Check its digits and its unit.');
  if (sats > MAX_SATS) throw badAmount(text, 'is more than 21 million BTC. Check its unit.');
  return sats;
}

export function parseAmountOrMax(text: string, options: AmountOptions = {}): number | 'max' {
  return text.trim().toLowerCase() === 'max' ? 'max' : parseAmount(text, options);
}

/** Reads a rate in sat/vB, which may be fractional. */
export function parseFeeRate(input: string): number {
  const text = input.trim();
  const number = text.replace(/ ?sats?\/vb(?:yte)?$/i, '');
  if (number.length > MAX_LENGTH || !/^(?:\d+|\d*[.,]\d+)$/.test(number)) {
    throw new QuorateError('bad-fee-rate', `${named(text)} is not a fee rate. Write sat/vB, such as 2 or 0.5.`);
  }
  if (/^[1-9]\d{0,2},\d{3}$/.test(number)) {
    // The window shows rates so in German. Told only to drop the comma, someone would pay a thousand times as much.
    throw new QuorateError(
      'bad-fee-rate',
      `${named(text)} has two meanings. Write ${number}0 or ${number.replace(',', '')}.`,
    );
  }
  return toSatPerKvb(Number(number.replace(',', '.'))) / 1000;
}

/** Reads the price of one bitcoin. No price has three decimals, so `61.000` and `61,000` are both sixty-one thousand. */
export function parsePrice(input: string): number {
  const text = input.trim().replace(/[\u00a0\u2009\u202f]/g, ' ');
  const [, whole = text, cents = ''] = /^(.+)[.,](\d{1,2})$/.exec(text) ?? [];
  const price = Number(`${whole.replace(/\D/g, '')}.${cents}`);
  if (text.length <= 24 && (/^\d+$/.test(whole) || GROUPED.test(whole)) && price > 0) return price;
  throw new QuorateError('bad-price', `${named(text)} is not a price. Write one such as 61000 or 61000.50.`);
}

/** The whole-number rate that all fee arithmetic uses. It is never below the rate given. */
export function toSatPerKvb(feeRateSatPerVb: number): number {
  if (!(feeRateSatPerVb > 0 && feeRateSatPerVb <= MAX_FEE_RATE_SAT_PER_VB)) {
    const most = groupDigits(MAX_FEE_RATE_SAT_PER_VB);
    throw new QuorateError('bad-fee-rate', `A fee rate must be above 0 and at most ${most} sat/vB.`);
  }
  // 1.1 * 1000 is a hair over 1100 in floating point, which must not round up.
  return Math.max(1, Math.ceil(feeRateSatPerVb * 1000 - 1e-6));
}

/** `25,000` */
export function groupDigits(whole: number): string {
  return String(whole).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

/** `0.00025000`, with no unit or grouping; or `0.00025` when trimmed. */
export function btcText(sats: number, { trim = false }: { trim?: boolean } = {}): string {
  const digits = String(Math.abs(sats)).padStart(9, '0');
  const text = `${sats < 0 ? '-' : ''}${digits.slice(0, -8)}.${digits.slice(-8)}`;
  return trim ? text.replace(/\.?0+$/, '') : text;
}

/** `0.00025000 BTC` */
export function formatBtc(sats: number): string {
  return `${btcText(sats)} BTC`;
}

/** `25,000 sats` */
export function formatSats(sats: number): string {
  return `${groupDigits(sats)} ${Math.abs(sats) === 1 ? 'sat' : 'sats'}`;
}

export function formatAmount(sats: number, unit: Unit): string {
  return unit === 'btc' ? formatBtc(sats) : formatSats(sats);
}

/** `0.00025000 BTC (25,000 sats)`: both units, so that a slip of the decimal point shows. */
export function echoAmount(sats: number): string {
  return `${formatBtc(sats)} (${formatSats(sats)})`;
}

/** `2.5 sat/vB` */
export function formatFeeRate(feeRateSatPerVb: number): string {
  return `${Number(feeRateSatPerVb.toFixed(3))} sat/vB`;
}

export function totalSats(items: readonly { sats: number }[]): number {
  let total = 0;
  for (const item of items) total += item.sats;
  return total;
}
