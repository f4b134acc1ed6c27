/** OpenDocument spreadsheets. A formula is never run: its stored result is read. */
import { MAX_CELL_LENGTH, type RowList, tooWide } from '../csv/rows';
import type { Archive, Attributes, Visitor } from './archive';
import { type Cell, newRow, numberCell, place, type Sheet, sheetName } from './cells';

export const ODS_CONTENT = 'content.xml';

/** Comments and drawings hold paragraphs and tables of their own. A covered cell lies under a merged one. */
const NOT_CONTENT = new Set(['annotation', 'frame', 'shapes', 'custom-shape', 'covered-table-cell', 'tracked-changes']);

const times = (count: string | undefined): number => Math.max(1, Math.floor(Number(count)) || 1);

function cellOf(attributes: Attributes, shown: string): Cell {
  const { 'office:value-type': type, 'office:value': value, 'table:formula': formula } = attributes;
  if (attributes['calcext:value-type'] === 'error' || (formula && /^(?:#[A-Z]|Err:)/.test(shown))) {
    return { text: shown || '#VALUE!', kind: 'error' };
  }
  if (type === 'date' || type === 'time') return { text: attributes['office:date-value'] ?? shown, kind: 'date' };
  if (type === 'percentage') return numberCell(value ?? '', '%');
  if (type === 'float' || type === 'currency') {
    if (value === undefined && formula) return { text: '=', kind: 'unsaved' };
    const beside = shown.replace(/\de[+-]?\d/i, '');
    return numberCell(value ?? '', attributes['office:currency'] || beside);
  }
  if (formula && type === undefined && shown === '' && !('office:string-value' in attributes)) {
    return { text: '=', kind: 'unsaved' };
  }
  return { text: attributes['office:string-value'] ?? shown };
}

class OdsReader implements Visitor {
  readonly sheets: Sheet[] = [];
  private readonly hiddenStyles = new Set<string | undefined>();
  private style: string | undefined;
  private sheet = { name: '', hidden: false, start: 0 };
  private row = newRow(0, false);
  private rowRepeats = 1;
  private column = 0;
  private cell: Attributes = {};
  private shown = '';
  private inParagraph = false;
  /** How deep inside something that is not content. */
  private skipped = 0;

  constructor(private readonly list: RowList) {}

  open(name: string, attributes: Attributes): void {
    if (name === 'covered-table-cell' && !this.skipped)
      this.column += times(attributes['table:number-columns-repeated']);
    if (this.skipped || NOT_CONTENT.has(name)) this.skipped++;
    else if (name === 'style') this.style = attributes['style:name'];
    else if (name === 'table-properties' && attributes['table:display'] === 'false') this.hiddenStyles.add(this.style);
    else if (name === 'table') {
      const hidden = this.hiddenStyles.has(attributes['table:style-name']);
      this.sheet = { name: sheetName(attributes['table:name']), hidden, start: this.list.rows.length };
      this.row = newRow(0, false);
      this.rowRepeats = 1;
    } else if (name === 'table-row') {
      this.row = newRow(this.row.line + this.rowRepeats, (attributes['table:visibility'] ?? 'visible') !== 'visible');
      this.rowRepeats = times(attributes['table:number-rows-repeated']);
      this.column = 0;
    } else if (name === 'table-cell') {
      this.cell = attributes;
      this.shown = '';
    } else if (name === 'p') {
      this.inParagraph = true;
      if (this.shown) this.text('\n');
    } else if (name === 's') this.text(' '.repeat(Math.min(times(attributes['text:c']), MAX_CELL_LENGTH)));
    else if (name === 'tab' || name === 'line-break') this.text(name === 'tab' ? '\t' : '\n');
  }

  text(text: string): void {
    if (this.inParagraph && !this.skipped) this.shown += text;
    if (this.shown.length > MAX_CELL_LENGTH) throw tooWide(this.row.line);
  }

  close(name: string): void {
    const { row, list } = this;
    if (this.skipped) this.skipped--;
    else if (name === 'p') this.inParagraph = false;
    else if (name === 'table-cell') {
      // Empty cells and rows are repeated to the end of the sheet, so only filled ones are written out.
      const cell = cellOf(this.cell, this.shown);
      const end = this.column + times(this.cell['table:number-columns-repeated']);
      for (let column = this.column; cell.text.trim() && column < end; column++) place(row, column, cell);
      this.column = end;
    } else if (name === 'table-row') {
      for (let at = 0; row.cells.length > 0 && at < this.rowRepeats; at++) list.add({ ...row, line: row.line + at });
    } else if (name === 'table') {
      const { start, ...sheet } = this.sheet;
      this.sheets.push({ ...sheet, rows: list.rows.slice(start) });
      this.sheet.start = list.rows.length;
    }
  }
}

export function readOds(archive: Archive, list: RowList): Sheet[] {
  const reader = new OdsReader(list);
  archive.visit(ODS_CONTENT, reader);
  return reader.sheets;
}
