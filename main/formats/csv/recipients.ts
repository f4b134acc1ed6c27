/** A batch of recipients, from a CSV file, a workbook, or cells pasted from a spreadsheet. */
import { echoAmount, formatSats, UNIT_NAMES, type Unit } from '../../../shared/amounts';
import type { RecipientRow, TableChoices, TableView } from '../../../shared/api/files';
import { QuorateError } from '../../../shared/errors';
import { MAX_LABEL_LENGTH } from '../../../shared/limits';
import type { Network } from '../../../shared/networks';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
import { addressToScript } from '../../bitcoin/address';
import { dustLimitSats } from '../../bitcoin/transaction/size';
import type { Content } from '../content';
import { badTable } from './headings';
import { headingOf, type Layout, layoutOf, settle } from './layout';
import { AmountColumn, cellOf, columnUnit } from './row-amount';
import type { Row } from './rows';
import { readTable, sheetQuestion } from './table';

export interface RowProblem {
  line: number;
  code: string;
  message: string;
}

const TOTAL = /^(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|totale|razem|celkem|итого)(?!\p{L})/iu;
const SHOWN_ROWS = 5;
const SHOWN_CELL_LENGTH = 100;

interface Reading {
  layout: Layout;
  address: number;
  amounts: AmountColumn;
  separator: string | null;
  network: Network;
}

function labelOf(row: Row, { layout: { label: column, headings }, separator }: Reading): string {
  if (column === null) return '';
  // In the last column, an unquoted separator can only belong to the label.
  const runsOn = separator !== null && column + 1 === (headings?.length ?? 3);
  const cells = row.cells.slice(column, runsOn ? undefined : column + 1);
  const label = cells.join(`${separator} `).replaceAll('\u00a0', ' ').normalize('NFC');
  if (label.length <= MAX_LABEL_LENGTH) return label;
  throw new QuorateError('bad-csv', `The label is longer than ${MAX_LABEL_LENGTH} characters.`);
}

function recipientOf(row: Row, reading: Reading): RecipientRow {
  if (row.unclosed) throw new QuorateError('bad-csv', 'A quote is opened here and never closed.');
  if (row.hidden) {
    throw new QuorateError('bad-csv', 'This row is hidden or filtered out. Show it to pay it, or delete it.');
  }
  const written = cellOf(row, reading.address).replace(/^bitcoin:/i, '');
  if (!written) throw new QuorateError('bad-address', 'The address is missing.');
  const script = addressToScript(written, reading.network);
  const sats = reading.amounts.satsIn(row);
  const dustSats = dustLimitSats(script);
  if (sats < dustSats) {
    const message = `${formatSats(sats)} is less than the ${formatSats(dustSats)} that can be sent to this address.`;
    throw new QuorateError('dust-output', message);
  }
  const address = /^(?:bc|tb|bcrt)1/i.test(written) ? written.toLowerCase() : written;
  return { line: row.line, address, sats, label: labelOf(row, reading) };
}

function isTotal(row: Row, address: number): boolean {
  const stated = cellOf(row, address);
  return stated ? TOTAL.test(stated) : row.cells.some((cell) => TOTAL.test(cell));
}

function* resultsOf(rows: Row[], reading: Reading): Generator<RecipientRow | RowProblem> {
  let sumSats: number | null = 0;
  for (const row of rows) {
    try {
      if (row !== rows.at(-1) || !isTotal(row, reading.address)) {
        const recipient = recipientOf(row, reading);
        if (sumSats !== null) sumSats += recipient.sats;
        yield recipient;
      } else if (sumSats !== null && /\d/.test(cellOf(row, reading.amounts.column))) {
        // A total that disagrees shows that a row was lost or changed on the way.
        if (reading.amounts.satsIn(row) === sumSats) continue;
        throw new QuorateError('wrong-total', `This total is not the sum of the rows above, ${echoAmount(sumSats)}.`);
      }
    } catch (error) {
      if (!(error instanceof QuorateError)) throw error;
      sumSats = null;
      yield { line: row.line, code: error.code, message: error.message };
    }
  }
}

function settled(layout: Layout, what: 'addresses' | 'amounts'): number {
  const column = settle(layout, what);
  if (column instanceof QuorateError) throw column;
  return column;
}

/** Where a file has more than the three columns, says which was paid and which were passed over. */
function columnNotes(layout: Layout, rows: Row[], used: (number | null)[], amount: number): string[] {
  const name = (column: number): string => `"${headingOf(layout, column) || `column ${column + 1}`}"`;
  const width = layout.headings?.length ?? (layout.label === 2 ? 3 : layout.columnCount);
  const left = Array.from({ length: Math.min(width, layout.columnCount) }, (_, column) => column).filter(
    (column) => !used.includes(column) && rows.some(({ cells }) => cells[column]),
  );
  return left.length > 0 ? [`The amounts are those of ${name(amount)}. Not used: ${listWords(left.map(name))}.`] : [];
}

/** Each row gives a recipient or its problem. `unit` is for a file that names none. */
export function readRecipients(
  content: Content,
  { network, unit, ...choices }: { network: Network; unit?: Unit | undefined } & TableChoices,
): { results: Iterable<RecipientRow | RowProblem>; notes: string[] } {
  const table = readTable(content, choices.sheet);
  const question = sheetQuestion(table);
  if (question) throw question;
  const layout = layoutOf(table.rows, choices);
  const rows = table.rows.slice(layout.start);
  if (rows.length === 0) throw badTable('This file has a heading and no recipients.');
  const [address, amount] = [settled(layout, 'addresses'), settled(layout, 'amounts')];
  const { overrideUnit } = choices;
  const amounts = new AmountColumn(table, layout, amount, { answer: unit, override: overrideUnit });
  const notes = [...table.notes, ...columnNotes(layout, rows, [address, amount, layout.label], amount)];
  const stated = columnUnit(table, layout, amount);
  if (overrideUnit && stated && 'unit' in stated && stated.unit !== overrideUnit) {
    notes.push(`The heading says ${UNIT_NAMES[stated.unit]}, and the amounts are read as ${UNIT_NAMES[overrideUnit]}.`);
  }
  return { results: resultsOf(rows, { layout, address, amounts, separator: table.separator, network }), notes };
}

/** The top of the table and what was made of it, so that a person can settle what is open, or choose otherwise. */
export function viewTable(content: Content, choices: TableChoices): TableView {
  const table = readTable(content, choices.sheet);
  const { sheets, sheet } = table;
  const question = sheetQuestion(table);
  if (question) {
    const none = { addressColumn: null, amountColumn: null, labelColumn: null, unit: null };
    return { sheets, sheet, headings: [], rows: [], rowCount: 0, ...none, question: question.message };
  }
  const layout = layoutOf(table.rows, choices);
  const rows = table.rows.slice(layout.start);
  const [address, amount] = [settle(layout, 'addresses'), settle(layout, 'amounts')];
  const stated = typeof amount === 'number' ? columnUnit(table, layout, amount) : null;
  const eachColumn = (text: (column: number) => string): string[] =>
    Array.from({ length: layout.columnCount }, (_, column) => text(column));
  return {
    sheets,
    sheet,
    headings: eachColumn((column) => headingOf(layout, column)),
    rows: rows.slice(0, SHOWN_ROWS).map(({ line, cells }) => ({
      line,
      cells: eachColumn((column) => plainText((cells[column] ?? '').slice(0, SHOWN_CELL_LENGTH))),
    })),
    rowCount: rows.length,
    addressColumn: typeof address === 'number' ? address + 1 : null,
    amountColumn: typeof amount === 'number' ? amount + 1 : null,
    labelColumn: layout.label === null ? null : layout.label + 1,
    unit: stated && 'unit' in stated ? stated.unit : null,
    question: [address, amount].find((column) => column instanceof QuorateError)?.message ?? null,
  };
}
