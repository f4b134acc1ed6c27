/** Works out how a list of recipients is laid out: its separator, where its data starts, and what each column is. */
import { type Unit, unitIn } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import { type Row, rowsOf } from './rows';

export interface Layout {
  /** The index of the first row of data. */
  start: number;
  /** How many columns the heading names; null with no heading. */
  width: number | null;
  address: number;
  amount: number;
  label: number | null;
  /** `foreign` for a heading that names a currency or a unit other than BTC and sats. */
  unit: Unit | 'foreign' | null;
}

const SEPARATORS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 200;
const MAX_COLUMNS = 100;
/** Loose, so that a mistyped address is still taken for a row of data and named as a bad one. */
export const ADDRESS_LIKE = /^(?:bitcoin:)?(?:(?:bc|tb|bcrt)1|[123mn])(?=\d*[a-z])[0-9a-z]{24,99}$/i;
const BROKEN_ADDRESS = /^(?:bc|tb|bcrt)1\w{6}|^[123mn]\w{20}/i;
const AMOUNT_LIKE = /^(?:btc|sats?|₿)? ?-?[\d.,][\d.,'’_\s]{0,40}(?:e[+-]?\d+)? ?(?:btc|sat\w*|₿)?$/i;
const ADDRESS_HEADING = /add?r|direcci|endere|indirizzo|адрес|地址|アドレス|주소|recipient|destination|^to$/i;
const AMOUNT_HEADING = /amount|amt|value|\bsum|betrag|montant|importe|monto|valor|bedrag|сумма|金额|金額|금액/i;
const NOT_THE_AMOUNT = /\b(?:fees?|rate|price|balance)\b/i;
const FOREIGN_UNIT = /\b(?:usd|eur|gbp|chf|cad|aud|jpy|cny|fiat|bits|msats?|[mu]btc)\b|[$€£¥μ]/i;
const LABEL_HEADINGS = [/label/i, /memo|note|descr|comment|message/i, /name|refer|purpose|payee|recipient/i];

function sample(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  for (const row of rowsOf(text, separator)) if (rows.push(row) === SAMPLE_ROWS) break;
  return rows;
}

/** The one that most often leaves an address alone in a cell; null if none does. */
export function separatorOf(text: string): string | null {
  const stated = /^"?sep=(.)/i.exec(text)?.[1];
  if (stated) return stated;
  const head = text.slice(0, 16_000);
  const scores = SEPARATORS.map(
    (separator) => sample(head, separator).filter(({ cells }) => cells.length > 1 && cells.some(isAddress)).length,
  );
  const best = Math.max(...scores);
  return best > 0 ? (SEPARATORS[scores.indexOf(best)] ?? null) : null;
}

export function badTable(problem: string): QuorateError {
  return new QuorateError('bad-csv', `${problem} Use the columns address, amount (BTC) or amount (sats), and label.`);
}

const isAddress = (cell: string): boolean => ADDRESS_LIKE.test(cell);
const isAmount = (cell: string): boolean => AMOUNT_LIKE.test(cell.normalize('NFKC'));
const words = (cell: string): string => cell.normalize('NFKC').replace(/_|(?<=[a-z]{2})(?=[A-Z])/g, ' ');
const namesAmount = (heading: string): boolean =>
  (AMOUNT_HEADING.test(heading) || (unitIn(heading) !== undefined && !ADDRESS_HEADING.test(heading))) &&
  !NOT_THE_AMOUNT.test(heading);

function isHeading({ cells }: Row): boolean {
  const headings = cells.map(words);
  const address = headings.findIndex((heading) => ADDRESS_HEADING.test(heading));
  const amount = headings.some((heading, at) => at !== address && namesAmount(heading) && !isAmount(heading));
  return amount && address >= 0 && !cells.some(isAddress);
}

/** Under a heading, every row is data but one of units. With none, data starts at the first address or amount. */
function splitHeading(rows: Row[]): { headings: string[] | null; start: number } {
  const hasAddress = ({ cells }: Row): boolean => cells.some(isAddress);
  const firstAddress = rows.findIndex(hasAddress);
  const at = rows.slice(0, firstAddress < 0 ? SAMPLE_ROWS : firstAddress).findIndex(isHeading);
  if (at >= 0) {
    const below = rows[at + 1]?.cells ?? [];
    const isUnits = below.some((cell) => unitIn(cell)) && below.every((cell) => cell.length < 12 && !/\d/.test(cell));
    const headings = rows[at]?.cells.map((cell, column) => words(`${cell} ${(isUnits && below[column]) || ''}`).trim());
    return { headings: headings ?? null, start: at + (isUnits ? 2 : 1) };
  }
  if (firstAddress < 0) throw badTable('No row of this file has a Bitcoin address and an amount.');
  const start = rows.findIndex(
    (row) =>
      hasAddress(row) ||
      row.cells.some((cell) => BROKEN_ADDRESS.test(cell) || (row.cells.length > 1 && isAmount(cell))),
  );
  // A heading in words that we do not know still names the unit.
  const above = rows[start - 1]?.cells ?? [];
  return { headings: above.length > 1 ? above.map(words) : null, start };
}

/** Narrows by each test in turn, passing over one that would leave nothing. */
function narrow(columns: number[], ...tests: ((column: number) => boolean)[]): number[] {
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), columns);
}

function single(columns: number[], what: string): number {
  const [column] = columns;
  if (column === undefined) throw badTable(`No column of this file holds ${what}.`);
  if (columns.length === 1) return column;
  throw badTable(`Columns ${columns.map((at) => at + 1).join(' and ')} could each hold ${what}. Keep only one.`);
}

export function layoutOf(rows: Row[]): Layout {
  const { headings, start } = splitHeading(rows);
  const data = rows.slice(start, start + SAMPLE_ROWS);
  const width = Math.max(headings?.length ?? 0, ...data.map(({ cells }) => cells.length));
  const columns = Array.from({ length: Math.min(width, MAX_COLUMNS) }, (_, column) => column);
  const heading = (column: number): string => headings?.[column] ?? '';
  const count = (column: number, test: (cell: string) => boolean): number =>
    data.filter(({ cells }) => test(cells[column] ?? '')).length;
  const mostly = (test: (cell: string) => boolean) => (column: number) => count(column, test) * 2 >= data.length;
  const named = (pattern: RegExp) => (column: number) => pattern.test(heading(column));

  const withAddresses = columns.filter((column) => count(column, isAddress) > 0);
  const addresses = withAddresses.length > 0 ? withAddresses : columns.filter(named(ADDRESS_HEADING)).slice(0, 1);
  const address = single(narrow(addresses, mostly(isAddress), named(ADDRESS_HEADING)), 'the addresses');

  const others = columns.filter((column) => column !== address);
  const amounts = narrow(
    others.filter((column) => namesAmount(heading(column)) || count(column, isAmount) > 0),
    (column) => namesAmount(heading(column)),
    (column) => !FOREIGN_UNIT.test(heading(column)),
    (column) => unitIn(heading(column)) !== undefined,
    mostly(isAmount),
    mostly((cell) => unitIn(cell) !== undefined),
  );
  const amount = single(amounts, 'the amounts');

  const rest = others.filter((column) => column !== amount && (heading(column) || count(column, Boolean) > 0));
  const labelled = LABEL_HEADINGS.flatMap((pattern) => rest.filter(named(pattern)));
  const label = labelled[0] ?? (rest.length === 1 || !headings ? rest[0] : null) ?? null;
  const unit = FOREIGN_UNIT.test(heading(amount)) ? 'foreign' : (unitIn(heading(amount)) ?? null);
  return { start, width: headings?.length ?? null, address, amount, label, unit };
}
