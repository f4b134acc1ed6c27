/** What both kinds of workbook have in common. */
import { MAX_NAME_LENGTH } from '../../../shared/limits';
import { plainText } from '../../../shared/text';
import { type CellKind, MAX_ROW_CELLS, type Row, tooWide } from '../csv/rows';

export interface Sheet {
  name: string;
  hidden: boolean;
  rows: Row[];
}

export interface Cell {
  text: string;
  kind?: CellKind;
}

/** Spreadsheets show and promise 15 digits. They store 17, so that 0.29 is in the file as 0.28999999999999998. */
const SIGNIFICANT_DIGITS = 15;
/** Subtracting leaves noise further up, as in 100.1 - 100. This is still a ten-thousandth of a satoshi. */
const MOST_DECIMALS = 12;
const SAT_DECIMALS = 8;

/** A stored number as plain decimal text, without the noise of the spreadsheet's own floats. Null if it is no number. */
export function plainNumber(stored: string): string | null {
  const match = /^([+-]?)(\d{0,40})(?:\.(\d{0,40}))?(?:e([+-]?\d{1,3}))?$/i.exec(stored.trim());
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = match ?? [];
  if (whole + fraction === '') return null;
  const digits = BigInt(whole + fraction);
  const decimals = fraction.length - Number(exponent);
  const promised = Math.min(MOST_DECIMALS, decimals - (String(digits).length - SIGNIFICANT_DIGITS));
  const kept = Math.max(0, decimals <= SAT_DECIMALS ? decimals : Math.min(decimals, promised));
  const divisor = 10n ** BigInt(Math.max(0, decimals - kept));
  const scaled = ((digits + divisor / 2n) / divisor) * 10n ** BigInt(Math.max(0, kept - decimals));
  const padded = String(scaled).padStart(kept + 1, '0');
  const point = padded.length - kept;
  return `${sign === '-' ? sign : ''}${padded.slice(0, point)}${`.${padded.slice(point)}`.replace(/\.?0*$/, '')}`;
}

/** `shown` is what the cell's format puts beside the number, which may be its only mention of a currency. */
export function numberCell(stored: string, shown: string): Cell {
  const number = plainNumber(stored);
  if (number === null) return { text: '#VALUE!', kind: 'error' };
  const unit = shown.replace(/[^\p{L}\p{Sc}%]+/gu, ' ').trim();
  return { text: `${number} ${unit}`, kind: 'number' };
}

export function newRow(line: number, hidden: boolean): Row {
  return { line, cells: [], unclosed: false, hidden };
}

export function place(row: Row, column: number, { text, kind }: Cell): void {
  if (!text.trim()) return;
  if (!(column >= 0 && column < MAX_ROW_CELLS)) throw tooWide(row.line);
  while (row.cells.length < column) row.cells.push('');
  row.cells[column] = text.trim();
  if (kind) row.kinds = (row.kinds ?? new Map<number, CellKind>()).set(column, kind);
}

export function sheetName(written: string | undefined): string {
  return plainText(written ?? '').slice(0, MAX_NAME_LENGTH);
}
