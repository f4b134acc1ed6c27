/** RFC 4180, with any separator, and forgiving of spaces around quoted cells. */
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';

export interface Row {
  line: number;
  /** Trimmed. */
  cells: string[];
  /** A quote was opened and never closed, so the row has swallowed the rest of the file. */
  unclosed: boolean;
}

/** Spreadsheets have no more columns, and hold no more in a cell. */
const MAX_CELLS = 16_384;
const MAX_CELL_LENGTH = 32_767;

function tooWide(line: number): QuorateError {
  return new QuorateError('too-large', `A CSV row may hold ${MAX_CELLS} cells of 32 KiB, and line ${line} holds more.`);
}

function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}

/** The rows that are not empty. */
export function* rowsOf(text: string, separator: string): Generator<Row> {
  let at = 0;
  let line = 1;
  while (at < text.length) {
    if (text[at] === '\n') {
      at++;
      line++;
      continue;
    }
    const row: Row = { line, cells: [], unclosed: false };
    do {
      while (text[at] === ' ') at++;
      const close = text[at] === '"' ? closingQuote(text, at) : at;
      if (close < 0) return yield { ...row, unclosed: true };
      let end = close;
      while (end < text.length && text[end] !== separator && text[end] !== '\n') end++;
      if (end - at > MAX_CELL_LENGTH || row.cells.length === MAX_CELLS) throw tooWide(row.line);
      const quoted = close > at ? text.slice(at + 1, close).replaceAll('""', '"') : '';
      if (quoted) line += quoted.split('\n').length - 1;
      row.cells.push((quoted + text.slice(close > at ? close + 1 : at, end)).trim());
      at = end + 1;
    } while (text[at - 1] === separator);
    line++;
    while (row.cells.at(-1) === '') row.cells.pop();
    if (row.cells.length > 0) yield row;
  }
}

/**
 * A cell that a spreadsheet shows as text. One that starts like a formula gets an apostrophe, and so does what follows
 * a semicolon, since in many countries spreadsheets split there whatever the quotes say.
 */
export function textCell(text: string): string {
  const inert = plainText(text).replace(/(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
