import { formatBtc } from '../../../shared/amounts';
import type { Finding } from '../../../shared/findings';
import { plainText } from '../../../shared/text';

type Cell = string | number;

/** Lines up columns; those of amounts and numbers go to the right. A cell cannot start a line of its own. */
export function table(rows: Cell[][], indent = ''): string {
  const cells = rows.map((row) => row.map((cell) => plainText(String(cell))));
  const widths: number[] = [];
  for (const row of cells)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const isNumeric = widths.map((_, column) =>
    cells.slice(-1).every((row) => /^[-+]?[\d.,]+( BTC)?$/.test(row[column] ?? '')),
  );
  const pad = (cell: string, column: number): string =>
    cell[isNumeric[column] ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  return cells.map((row) => `${indent}${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}

/** A table under its headings, or else what to do to fill it. */
export function listing(headings: string[], rows: Cell[][], whenEmpty: string): string {
  return rows.length === 0 ? whenEmpty : table([headings, ...rows]);
}

/** Names beside their values; a null value's row is left out. */
export function facts(values: Record<string, Cell | null>): string {
  const rows = Object.entries(values).filter(([, value]) => value !== null && value !== '');
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, value]) => `${name.padEnd(width)}  ${plainText(String(value))}`).join('\n');
}

export const paragraphs = (...parts: (string | false | null)[]): string => parts.filter(Boolean).join('\n\n');

const MARKS: Record<Finding['severity'], string> = { block: 'BLOCKED', warn: 'Warning', info: 'Note' };

export function findingsText(findings: Finding[]): string {
  return findings
    .map(({ severity, message, code }) => `${MARKS[severity]}: ${plainText(message)} [${code}]`)
    .join('\n');
}

export const btcOrUnknown = (sats: number | null): string => (sats === null ? 'unknown' : formatBtc(sats));
