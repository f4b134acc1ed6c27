/** Numbers as the system's locale writes them. What is typed is read by `parseAmount`, which refuses two meanings. */
import { btcText, type Unit } from '../../shared/amounts';

/** Digits stay those that a signing device shows. */
export const LATIN_DIGITS = { numberingSystem: 'latn' } as const;

export const NUMBER = new Intl.NumberFormat(undefined, { ...LATIN_DIGITS, maximumFractionDigits: 3 });
const DECIMAL_MARK = NUMBER.formatToParts(0.5).find(({ type }) => type === 'decimal')?.value ?? '.';

export function formatNumber(value: number): string {
  return NUMBER.format(value);
}

/** BTC has all eight decimals and no grouping, so its one mark cannot be read as parting thousands. */
export function amountParts(sats: number, unit: Unit): [digits: string, unitName: string] {
  if (unit === 'btc') return [btcText(sats).replace('.', DECIMAL_MARK), 'BTC'];
  return [formatNumber(sats), Math.abs(sats) === 1 ? 'sat' : 'sats'];
}

export function formatAmount(sats: number, unit: Unit): string {
  return amountParts(sats, unit).join(' ');
}

/** Both units, so that a slip of the decimal point shows. */
export function echoAmount(sats: number): string {
  return `${formatAmount(sats, 'btc')} (${formatAmount(sats, 'sat')})`;
}

export function formatFeeRate(feeRateSatPerVb: number): string {
  return `${formatNumber(feeRateSatPerVb)} sat/vB`;
}

export function formatMoney(value: number, currency: string): string {
  return new Intl.NumberFormat(undefined, { ...LATIN_DIGITS, style: 'currency', currency }).format(value);
}

/** Main writes "25,000 sats", which much of the world reads as twenty-five. */
export function localiseFigures(text: string): string {
  return text
    .replace(/(?<![\w.,"])\d{1,3}(,\d{3})+(?![\w"]|[.,]\d)/g, (whole) =>
      formatNumber(Number(whole.replaceAll(',', ''))),
    )
    .replace(/(?<=\d)\.(?=\d{8} BTC|\d{1,3} sat\/vB)/g, DECIMAL_MARK);
}
