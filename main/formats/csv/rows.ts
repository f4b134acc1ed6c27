/** The rows of a table, and how they are read from CSV with any separator. */
import { CsvError, parse } from 'csv-parse/sync';
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { filledLines } from '../text/decode';

/** What a workbook says of a cell that is not text. `unsaved`: a formula whose result is not in the file. */
export type CellKind = 'number' | 'date' | 'error' | 'unsaved';

export interface Row {
  line: number;
  /** Trimmed. */
  cells: string[];
  /** A quote was opened and never closed, so the row has swallowed the rest of the file. */
  unclosed: boolean;
  /** By column, in a workbook. */
  kinds?: Map<number, CellKind>;
  hidden?: boolean;
}

/** Spreadsheets have no more columns, and hold no more in a cell. */
export const MAX_ROW_CELLS = 16_384;
export const MAX_CELL_LENGTH = 32_767;
const MAX_ROW_BYTES = 2 ** 20;
/** A full sheet, and a little more. */
const MAX_LINES = 1_100_000;
/** A standard transaction holds about 3,000 outputs. */
const MAX_ROWS = 50_000;
const MAX_CELLS = 2_000_000;

export function tooWide(line: number): QuorateError {
  return new QuorateError('too-large', `A row may hold ${MAX_ROW_CELLS} cells of 32 KiB, and line ${line} holds more.`);
}

function tooLong(): QuorateError {
  return new QuorateError('too-large', `A list of recipients may have at most ${MAX_ROWS} rows of 40 cells.`);
}

/** The rows that are not empty, within limits that are checked as they come. */
export class RowList {
  readonly rows: Row[] = [];
  private cellCount = 0;

  add(row: Row): void {
    const { cells, line } = row;
    if (cells.length > MAX_ROW_CELLS || cells.some((cell) => cell.length > MAX_CELL_LENGTH)) throw tooWide(line);
    while (cells.at(-1) === '') cells.pop();
    if (cells.length === 0 && !row.unclosed) return;
    this.cellCount += cells.length;
    if (this.rows.push(row) > MAX_ROWS || this.cellCount > MAX_CELLS) throw tooLong();
  }
}

/** The parser leaves the quotes on a cell that has spaces after them. */
const unpadded = (cell: string): string => (/^"(.*)"\s+$/s.exec(cell)?.[1] ?? cell).trim();

function firstLineAfter(text: string, after: number): number {
  for (const { line } of filledLines(text)) if (line > after) return line;
  return after + 1;
}

/** A spreadsheet may save a million rows of nothing but separators, and the parser is slow to pass over each. */
function withEmptyRowsBlank(text: string, separator: string): string {
  const lines = text.split('\n', MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw new QuorateError('too-large', `A CSV file may have at most ${MAX_LINES} lines.`);
  const filled = new RegExp(`[^ \\u{${separator.codePointAt(0)?.toString(16)}}]`, 'u');
  return lines.map((line) => (line.length > MAX_ROW_CELLS || filled.test(line) ? line : '')).join('\n');
}

/** `written` has plain line ends. */
export function rowsOf(written: string, separator: string): Row[] {
  const text = withEmptyRowsBlank(written, separator);
  const list = new RowList();
  let lastLine = 0;
  try {
    parse(text, {
      delimiter: separator,
      record_delimiter: '\n',
      ltrim: true,
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
      // Together these two bound a row before it is built.
      ignore_last_delimiters: MAX_ROW_CELLS + 1,
      max_record_size: MAX_ROW_BYTES,
      on_record(cells: string[], { lines, records }) {
        if (records > 2 * MAX_ROWS) throw tooLong();
        lastLine = lines;
        const line = cells.reduce((start, cell) => start - cell.split('\n').length + 1, lines);
        list.add({ line, cells: cells.map(unpadded), unclosed: false });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = firstLineAfter(text, lastLine);
    if (error.code === 'CSV_MAX_RECORD_SIZE') throw tooWide(line);
    if (error.code !== 'CSV_QUOTE_NOT_CLOSED') {
      throw new QuorateError('bad-csv', `Line ${line} is not CSV. Save the file again from its spreadsheet.`);
    }
    list.add({ line, cells: [], unclosed: true });
  }
  return list.rows;
}

/**
 * A cell that a spreadsheet shows as text. One that starts like a formula gets an apostrophe, and so does what follows
 * a semicolon, since in many countries spreadsheets split there whatever the quotes say.
 */
export function textCell(text: string): string {
  const inert = plainText(text).replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
