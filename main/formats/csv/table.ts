/** The rows of a CSV file, of pasted cells, or of the one sheet of a workbook that is to be paid. */
import { QuorateError } from '../../../shared/errors';
import { checkSize } from '../../../shared/limits';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
import type { Content } from '../content';
import { decodeWriting } from '../text/decode';
import { isArchive } from '../workbook/kind';
import { readWorkbook } from '../workbook/read';
import { badTable, hasAddress } from './headings';
import { type Row, rowsOf } from './rows';
import { separatorOf } from './separator';

export interface Table {
  rows: Row[];
  /** Lines that start with `#`. They are no rows, but may name a currency. */
  comments: string[];
  /** Null for a workbook. */
  separator: string | null;
  /** A workbook's sheets that hold addresses. */
  sheets: string[];
  /** Null, with no rows, while there are several and none is chosen. */
  sheet: string | null;
  notes: string[];
}

const quoted = (names: string[]): string => listWords(names.map((name) => `"${name}"`));

function csvTable(content: Content): Table {
  const { text, notes } = decodeWriting(content);
  const separator = separatorOf(text) ?? /[\t;,]/.exec(text.slice(0, 200))?.[0] ?? ',';
  const table: Table = { rows: [], comments: [], separator, sheets: [], sheet: null, notes };
  for (const row of rowsOf(text, separator)) {
    // A label in the first column may start with `#`, so only a lone cell is a comment.
    const lone = row.cells.length === 1 ? (row.cells[0] ?? '') : '';
    const spaced = /^(\w{25,99}) +(\d.*)$/.exec(lone);
    if (/^(?:#|```|sep=)/i.test(lone)) table.comments.push(lone);
    else table.rows.push(spaced ? { ...row, cells: spaced.slice(1) } : row);
  }
  return table;
}

function workbookTable(content: Uint8Array, chosen: string | undefined): Table {
  const lists = readWorkbook(content).filter(({ rows }) => rows.some(hasAddress));
  if (lists.length === 0) throw badTable('No sheet of this workbook has a Bitcoin address.');
  const sheets = lists.map(({ name }) => name);
  const visible = lists.filter(({ hidden }) => !hidden);
  const only = visible.length === 1 ? visible[0] : undefined;
  const sheet = chosen === undefined ? only : lists.find(({ name }) => name.toLowerCase() === chosen.toLowerCase());
  if (chosen !== undefined && !sheet) {
    const problem = `No sheet named "${plainText(chosen)}" has a Bitcoin address.`;
    throw new QuorateError(
      'bad-csv',
      `${problem} Choose ${listWords(
        sheets.map((name) => `"${name}"`),
        'or',
      )}.`,
    );
  }
  const left = sheets.filter((name) => name !== sheet?.name);
  const notes = sheet && left.length > 0 ? [`Only the sheet "${sheet.name}" was read, and not ${quoted(left)}.`] : [];
  return { rows: sheet?.rows ?? [], comments: [], separator: null, sheets, sheet: sheet?.name ?? null, notes };
}

export function readTable(content: Content, sheet?: string): Table {
  checkSize('table', content.length);
  if (isArchive(content)) return workbookTable(typeof content === 'string' ? Buffer.from(content) : content, sheet);
  if (sheet !== undefined)
    throw new QuorateError('bad-csv', 'This file is not a workbook, so it has no sheet to choose.');
  return csvTable(content);
}

/** Null unless a sheet is still to be chosen. */
export function sheetQuestion({ sheet, sheets }: Table): QuorateError | null {
  if (sheet !== null || sheets.length === 0) return null;
  const problem =
    sheets.length > 1 ? `The sheets ${quoted(sheets)} each hold addresses.` : `The sheet ${quoted(sheets)} is hidden.`;
  return new QuorateError('bad-csv', `${problem} Choose the sheet to pay.`, {
    details: { choose: 'sheet', candidates: sheets },
  });
}
