/** One row's amount, in the unit that its cell, its row, its heading and the file's title agree on. */
import { parseAmount, UNIT_NAMES, type Unit } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import { tidyText } from '../text/tidy';
import { LABEL_HEADINGS, NOT_THE_AMOUNT, UNIT_HEADING } from './headings';
import type { Layout } from './layout';
import type { CellKind, Row } from './rows';
import type { Table } from './table';
import { foreignUnitIn, foreignUnitOfHeading, type NamedUnit, ownUnitIn, unitInCell } from './units';

const NOT_A_NUMBER: Partial<Record<CellKind, string>> = {
  date: 'The amount is a date or a time. Format the cell as a number, and type the amount again.',
  error: 'The amount is an error in the spreadsheet. Mend its formula.',
  unsaved: 'The amount is a formula whose result is not in the file. Open the file in a spreadsheet and save it.',
};
const ABOUT_AMOUNTS =
  /\b(?:amounts?|values?|figures?|beträge|montants|importes)\b.{0,20}\b(?:in|en)\b|currency|währung/i;

export const cellOf = ({ cells }: Row, column: number): string => tidyText(cells[column] ?? '').trim();

function foreignUnit(name: string, where: string): QuorateError {
  return new QuorateError('bad-amount', `${where} says ${name}, and only BTC and sats are read. Convert the amounts.`);
}

/** What the heading, or else a title, says of the whole column. */
export function columnUnit(table: Table, layout: Layout, column: number): (NamedUnit & { where: string }) | null {
  const heading = layout.headings?.[column] ?? '';
  const foreign = foreignUnitOfHeading(heading);
  if (foreign) return { foreign, where: 'The heading' };
  const unit = ownUnitIn(heading);
  const titles = [...table.comments, ...layout.titles.map(({ cells }) => cells.join(' '))];
  // Above a column that names its own unit, a title's currency is more likely that of a rate or a budget.
  const [titled] = titles
    .filter((title) => !unit || ABOUT_AMOUNTS.test(title))
    .flatMap((title) => (NOT_THE_AMOUNT.test(title) ? [] : (foreignUnitIn(title) ?? [])));
  if (titled) return { foreign: titled, where: 'The title' };
  return unit ? { unit, where: 'The heading' } : null;
}

/** The mark that some amount shows to be the decimal one, as in `0,5` or `1.25`. */
function decimalMarkOf(rows: Row[], column: number, separator: string | null): '.' | ',' | undefined {
  const proven = new Set<string | undefined>();
  for (const { cells, kinds } of rows) {
    if (kinds?.has(column)) continue;
    const [, zero, other] = /^\D*0([.,])\d|([.,])(?:\d{1,2}|\d{4,})(?![\d.,])/.exec(cells[column] ?? '') ?? [];
    if (zero ?? other) proven.add(zero ?? other);
  }
  if (proven.size > 1) return undefined;
  // Where the comma is the decimal mark, spreadsheets do not separate with it.
  return proven.has(',') ? ',' : proven.has('.') || separator === ',' ? '.' : undefined;
}

export class AmountColumn {
  private readonly stated: ReturnType<typeof columnUnit>;
  private readonly decimalMark: '.' | ',' | undefined;
  /** By column: how a cell there is searched for the amount's unit, or null where it is not. */
  private readonly neighbours: ('units' | 'labels' | 'other' | null)[];

  /** `answer` is for amounts that name no unit; `override` also replaces a heading's BTC or sats. */
  constructor(
    private readonly table: Table,
    private readonly layout: Layout,
    readonly column: number,
    private readonly given: { answer: Unit | undefined; override: Unit | undefined },
  ) {
    this.stated = columnUnit(table, layout, column);
    const rows = table.rows.slice(layout.start);
    this.decimalMark = decimalMarkOf(rows, column, table.separator);
    this.neighbours = Array.from({ length: layout.columnCount }, (_, at) => {
      const heading = layout.headings?.[at] ?? '';
      if (at === column || NOT_THE_AMOUNT.test(heading)) return null;
      if (UNIT_HEADING.test(heading) && !/add?r|amount|value|\d/i.test(heading)) return 'units';
      // BOB is a currency among currencies, and a name among names.
      const holdsText = rows.some(({ cells }) => cells[at] && !unitInCell(cells[at], 'other'));
      return holdsText || LABEL_HEADINGS.some((pattern) => pattern.test(heading)) ? 'labels' : 'other';
    });
  }

  /** The unit that the row states, in the amount's cell or in another. */
  private unitInRow(row: Row, text: string): Unit | undefined {
    const inCell = foreignUnitIn(text);
    if (inCell) throw foreignUnit(inCell, 'The amount');
    let unit = ownUnitIn(text);
    for (const [at, kind] of this.neighbours.entries()) {
      const named = kind ? unitInCell(row.cells[at] ?? '', kind) : undefined;
      if (!named) continue;
      if ('foreign' in named) throw foreignUnit(named.foreign, `Column ${at + 1}`);
      const other = unit ?? this.headingUnit();
      // An asset column says BTC of amounts in sats too, but nobody says sats of amounts in BTC.
      if (
        other === 'sat' &&
        named.unit === 'btc' &&
        /\b(?:asset|coin|token|ticker)\b/i.test(this.layout.headings?.[at] ?? '')
      )
        continue;
      if (other && other !== named.unit) {
        const problem = `Column ${at + 1} says ${UNIT_NAMES[named.unit]}, and the amount is given in ${UNIT_NAMES[other]}.`;
        throw new QuorateError('ambiguous-amount', `${problem} Make them agree.`);
      }
      if (kind !== 'labels') unit = named.unit;
    }
    return unit;
  }

  private headingUnit(): Unit | undefined {
    return this.given.override ?? (this.stated && 'unit' in this.stated ? this.stated.unit : undefined);
  }

  /** `addr,1,000` reads as an amount of 1 and a label of 000, which would pay a thousandth of what was meant. */
  private checkNotSplit(row: Row, amount: string, unit: Unit | undefined): void {
    const { headings } = this.layout;
    const next = this.table.separator === ',' ? cellOf(row, this.column + 1) : '';
    const digits = /^(\d+)(?:\.\d+)? ?(?:btc|sat\w*)?$/i.exec(next)?.[1];
    const overflows = headings !== null && row.cells.length > headings.length;
    // Under a heading of its own that is no label, a number beside the amount is that column's.
    const isOwnCell =
      headings?.[this.column + 1] && this.layout.label !== this.column + 1 && row.cells.length === headings.length;
    const couldJoin = (ownUnitIn(next) ?? unit) === 'btc' || (amount.length <= 3 && digits?.length === 3);
    if (digits && /^\d+$/.test(amount) && (overflows || (couldJoin && !isOwnCell))) {
      throw new QuorateError(
        'ambiguous-amount',
        `"${amount},${next}" could be one amount with a comma, or two cells. Write the amount with a decimal point.`,
      );
    }
  }

  satsIn(row: Row): number {
    const kind = row.kinds?.get(this.column);
    const notANumber = kind && NOT_A_NUMBER[kind];
    if (notANumber) throw new QuorateError('bad-amount', notANumber);
    const text = cellOf(row, this.column);
    if (!text) throw new QuorateError('bad-amount', 'The amount is missing.');
    const unit = this.unitInRow(row, text) ?? this.headingUnit();
    if (this.stated && 'foreign' in this.stated && !ownUnitIn(text)) {
      throw foreignUnit(this.stated.foreign, this.stated.where);
    }
    this.checkNotSplit(row, text, unit ?? this.given.answer);
    const decimalMark = kind === 'number' ? '.' : this.decimalMark;
    return parseAmount(text.replace(/₿|\bxbt\b/i, 'btc'), { unit: unit ?? this.given.answer, decimalMark });
  }
}
