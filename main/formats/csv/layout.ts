/** Works out what each column of a list of recipients is. Which one is money is never guessed. */
import type { ColumnRef, TableChoices } from '../../../shared/api/files';
import { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
import {
  ADDRESS_HEADING,
  isAddress,
  isAmount,
  LABEL_HEADINGS,
  mayNameAmount,
  NOT_MONEY,
  NOT_THE_AMOUNT,
  NOT_THE_RECIPIENT,
  SAMPLE_ROWS,
  surelyNamesAmount,
  type Top,
  topOf,
} from './headings';
import type { Row } from './rows';
import { foreignUnitOfHeading, ownUnitIn } from './units';

export interface Layout extends Top {
  columnCount: number;
  /** One column, unless the file leaves it open and nobody has chosen. */
  addresses: number[];
  amounts: number[];
  /** False where the one column of numbers is named as something else, such as a balance. */
  amountIsSure: boolean;
  label: number | null;
}

const MAX_COLUMNS = 100;
const MAX_QUOTED_HEADING = 40;

type Test = (column: number) => boolean;

/** Narrows by each test in turn, passing over one that would leave nothing. */
function narrow(columns: number[], ...tests: Test[]): number[] {
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), columns);
}

class Columns {
  readonly all: number[];

  constructor(
    private readonly headings: string[] | null,
    private readonly data: Row[],
  ) {
    const width = data.reduce((most, { cells }) => Math.max(most, cells.length), headings?.length ?? 0);
    this.all = Array.from({ length: Math.min(width, MAX_COLUMNS) }, (_, column) => column);
  }

  heading(column: number): string {
    return this.headings?.[column] ?? '';
  }

  named(pattern: RegExp): Test {
    return (column) => pattern.test(this.heading(column));
  }

  some(test: (cell: string) => boolean): Test {
    return (column) => this.data.some(({ cells }) => test(cells[column] ?? ''));
  }

  mostly(test: (cell: string) => boolean): Test {
    const sample = this.data.slice(0, SAMPLE_ROWS);
    return (column) => sample.filter(({ cells }) => test(cells[column] ?? '')).length * 2 >= sample.length;
  }

  /** By its heading, else by its number from 1 or its letter. */
  find(ref: ColumnRef): number {
    const plain = (text: string): string => text.normalize('NFKC').replace(/[\s_]/g, '').toLowerCase();
    const wanted = plain(String(ref));
    const byName = typeof ref === 'string' ? this.all.filter((column) => plain(this.heading(column)) === wanted) : [];
    const byPlace = /^[a-z]$/.test(wanted) ? wanted.charCodeAt(0) - 'a'.charCodeAt(0) : Number(wanted) - 1;
    const [column = byPlace, ...twins] = byName;
    if (twins.length === 0 && this.all.includes(column)) return column;
    const problem = `"${plainText(String(ref))}" does not name one column of this file.`;
    throw new QuorateError('bad-csv', `${problem} Give its number, from 1 to ${this.all.length}.`);
  }

  addresses(): number[] {
    const found = this.all.filter(this.some(isAddress));
    if (found.length === 0) return this.all.filter(this.named(ADDRESS_HEADING)).slice(0, 1);
    const plainlyNamed = this.named(/^(?:(?:btc|bitcoin|to|recipient|destination) ?)?(?:add?ress?e?)?$(?<=.)/i);
    return narrow(found, (column) => !this.named(NOT_THE_RECIPIENT)(column), plainlyNamed);
  }

  amounts(others: number[]): number[] {
    const numeric = others.filter(this.some(isAmount));
    const sure = others.filter((column) => surelyNamesAmount(this.heading(column)));
    const inBitcoin: Test = (column) =>
      ownUnitIn(this.heading(column)) !== undefined && !foreignUnitOfHeading(this.heading(column));
    const isForeign: Test = (column) => foreignUnitOfHeading(this.heading(column)) !== undefined;
    if (sure.length > 0) {
      const filled = narrow(sure, this.some(isAmount));
      return filled.some(inBitcoin) ? filled.filter((column) => !isForeign(column)) : filled;
    }
    if (numeric.length === 0) return others.filter((column) => mayNameAmount(this.heading(column)));
    if (this.headings) {
      const isText = [NOT_MONEY, ...LABEL_HEADINGS].map((pattern) => this.named(pattern));
      return narrow(numeric, (column) => mayNameAmount(this.heading(column)) || !isText.some((test) => test(column)));
    }
    // The manual's own order, where a label may be a number too.
    const hasUnit = (cell: string): boolean => isAmount(cell) && ownUnitIn(cell) !== undefined;
    const inOrder = this.all.length === 3 && others[0] === 1 && numeric[0] === 1 && !this.some(hasUnit)(2);
    return inOrder && (this.mostly(hasUnit)(1) || !this.mostly(isAmount)(2)) ? [1] : numeric;
  }

  label(others: number[]): number | null {
    const isUnits = this.mostly((cell) => /^(?:btc|sats)$/i.test(cell));
    const rest = others.filter((column) => !isUnits(column) && (this.heading(column) || this.some(Boolean)(column)));
    const [labelled] = LABEL_HEADINGS.flatMap((pattern) => rest.filter(this.named(pattern)));
    if (labelled !== undefined || !this.headings) return labelled ?? rest[0] ?? null;
    const texts = rest.filter((column) => !this.mostly(isAmount)(column) && !this.mostly(isAddress)(column));
    return texts.length === 1 ? (texts[0] ?? null) : null;
  }
}

export function layoutOf(rows: Row[], choices: TableChoices = {}): Layout {
  const { addressColumn, amountColumn, labelColumn } = choices;
  const top = topOf(rows);
  const columns = new Columns(top.headings, rows.slice(top.start));
  const addresses = addressColumn === undefined ? columns.addresses() : [columns.find(addressColumn)];
  const others = columns.all.filter((column) => !addresses.includes(column));
  const amounts = amountColumn === undefined ? columns.amounts(others) : [columns.find(amountColumn)];
  const amountIsSure = amountColumn !== undefined || !amounts.some(columns.named(NOT_THE_AMOUNT));
  const chosenLabel = labelColumn === undefined || labelColumn === null ? null : columns.find(labelColumn);
  const rest = others.filter((column) => !amounts.includes(column));
  const label = labelColumn === undefined ? columns.label(rest) : chosenLabel;
  return { ...top, columnCount: columns.all.length, addresses, amounts, amountIsSure, label };
}

export function headingOf({ headings }: Top, column: number): string {
  return plainText(headings?.[column] ?? '').slice(0, MAX_QUOTED_HEADING);
}

/** The one column that holds them, or a refusal that names the candidates. */
export function settle(layout: Layout, what: 'addresses' | 'amounts'): number | QuorateError {
  const columns = layout[what];
  const [only] = columns;
  if (only !== undefined && columns.length === 1 && (what === 'addresses' || layout.amountIsSure)) return only;
  const candidates = columns.map((column) => headingOf(layout, column) || `column ${column + 1}`);
  const numbers = listWords(columns.map((column) => String(column + 1)));
  const names = layout.headings ? ` (${listWords(candidates.map((name) => `"${name}"`))})` : '';
  const problem = [
    `No column of this file holds the ${what}.`,
    `Column ${numbers}${names} is the only one with numbers, and is not named as the amounts to pay.`,
    `Columns ${numbers}${names} could each hold the ${what}.`,
  ][Math.min(columns.length, 2)];
  const choose = what === 'amounts' ? 'amount-column' : 'address-column';
  return new QuorateError('bad-csv', `${problem} Choose the column.`, { details: { choose, candidates } });
}
