/** Office Open XML workbooks (ECMA-376). A formula is never run: its stored result is read. */
import { posix } from 'node:path';
import { isoDay } from '../../../shared/words';
import type { RowList } from '../csv/rows';
import { type Archive, type Attributes, badWorkbook, type Visitor } from './archive';
import { type Cell, newRow, numberCell, place, type Sheet, sheetName } from './cells';
import { type NumberFormat, numberFormats, PLAIN_FORMAT } from './xlsx-formats';

export const XLSX_WORKBOOK = 'xl/workbook.xml';
const DAY_MS = 86_400_000;
const LAST_DAY = 2_958_465;

interface Book {
  strings: string[];
  formats: NumberFormat[];
  /** The day that dates count from. */
  epochMs: number;
}

const isOn = (flag: string | undefined): boolean => flag === '1' || flag === 'true';

/** Collects a string's or a value's text, without the phonetic guide that Japanese text carries. */
class TextRuns {
  private text = '';
  private inText = false;
  private inGuide = false;

  enter(name: string, inside: boolean): void {
    if (name === 'rPh') this.inGuide = inside;
    if (name === 't' || name === 'v') this.inText = inside;
  }

  add(text: string): void {
    if (this.inText && !this.inGuide) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([0-9a-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  }
}

function sharedStrings(archive: Archive, path: string | undefined): string[] {
  const strings: string[] = [];
  const runs = new TextRuns();
  const visitor: Visitor = {
    open: (name) => runs.enter(name, true),
    text: (text) => runs.add(text),
    close: (name) => (name === 'si' ? void strings.push(runs.take()) : runs.enter(name, false)),
  };
  if (path !== undefined) archive.visit(path, visitor);
  return strings;
}

function cellOf({ t: type = 'n', s: style }: Attributes, value: string, hasFormula: boolean, book: Book): Cell {
  if (value === '') return hasFormula && type !== 'str' ? { text: '=', kind: 'unsaved' } : { text: '' };
  if (type === 's') return { text: book.strings[Number(value)] ?? '#REF!' };
  if (type === 'b') return { text: isOn(value) ? 'TRUE' : 'FALSE' };
  if (type === 'e') return { text: value, kind: 'error' };
  if (type === 'd') return { text: value, kind: 'date' };
  if (type !== 'n') return { text: value };
  const { isDate, shown } = book.formats[Number(style ?? 0)] ?? PLAIN_FORMAT;
  if (!isDate) return numberCell(value, shown);
  const days = Number(value);
  return { text: days >= 0 && days <= LAST_DAY ? isoDay(book.epochMs + days * DAY_MS) : '####', kind: 'date' };
}

/** `C7` is in column 2. */
function columnOf(reference: string): number {
  const letters = /^[A-Z]{1,4}/.exec(reference)?.[0] ?? '';
  return [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function readSheet(archive: Archive, path: string, book: Book, list: RowList): void {
  const runs = new TextRuns();
  let row = newRow(0, false);
  let cell = { attributes: {} as Attributes, column: -1, hasFormula: false };
  archive.visit(path, {
    open(name, attributes) {
      const { r: reference, hidden } = attributes;
      runs.enter(name, true);
      if (name === 'f') cell.hasFormula = true;
      if (name === 'c')
        cell = { attributes, column: reference ? columnOf(reference) : cell.column + 1, hasFormula: false };
      if (name !== 'row') return;
      row = newRow(Number(reference) || row.line + 1, isOn(hidden));
      cell.column = -1;
    },
    text: (text) => runs.add(text),
    close(name) {
      runs.enter(name, false);
      if (name === 'c') place(row, cell.column, cellOf(cell.attributes, runs.take(), cell.hasFormula, book));
      if (name === 'row') list.add(row);
    },
  });
}

export function readXlsx(archive: Archive, list: RowList): Sheet[] {
  const parts: { id: string | undefined; type: string; path: string }[] = [];
  archive.visit('xl/_rels/workbook.xml.rels', {
    open(_, { Id: id, Type: type = '', Target: target }) {
      if (target) parts.push({ id, type: posix.basename(type), path: posix.resolve('/xl', target).slice(1) });
    },
  });
  const pathOf = (wanted: string): string | undefined =>
    parts.find(({ type, path }) => type === wanted && archive.has(path))?.path;
  const book: Book = {
    strings: sharedStrings(archive, pathOf('sharedStrings')),
    formats: numberFormats(archive, pathOf('styles')),
    epochMs: Date.UTC(1899, 11, 30),
  };
  const listed: Attributes[] = [];
  archive.visit(XLSX_WORKBOOK, {
    open(name, attributes) {
      if (name === 'sheet') listed.push(attributes);
      if (name === 'workbookPr' && isOn(attributes.date1904)) book.epochMs = Date.UTC(1904, 0, 1);
    },
  });
  const partsById = new Map(parts.map((part) => [part.id, part]));
  return listed.flatMap(({ name, state = 'visible', ...others }) => {
    const part = partsById.get(Object.entries(others).find(([attribute]) => attribute.endsWith(':id'))?.[1] ?? '');
    if (!part) throw badWorkbook('A sheet of this workbook is missing.');
    if (part.type !== 'worksheet') return [];
    const start = list.rows.length;
    readSheet(archive, part.path, book, list);
    return [{ name: sheetName(name), hidden: state !== 'visible', rows: list.rows.slice(start) }];
  });
}
