/** A batch of recipients, from a CSV file or cells pasted from a spreadsheet. */
import { echoAmount, formatSats, parseAmount, type Unit, unitIn } from '../../../shared/amounts';
import type { RecipientRow } from '../../../shared/api/files';
import { QuorateError } from '../../../shared/errors';
import { checkSize, MAX_LABEL_LENGTH } from '../../../shared/limits';
import type { Network } from '../../../shared/networks';
import { addressToScript } from '../../bitcoin/address';
import { dustLimitSats } from '../../bitcoin/transaction/size';
import { bufferOf, type Content } from '../content';
import { decodeWriting } from '../text/decode';
import { tidyText } from '../text/tidy';
import { badTable, type Layout, layoutOf, separatorOf } from './layout';
import { type Row, rowsOf } from './rows';

export interface RowProblem {
  line: number;
  code: string;
  message: string;
}

/** A standard transaction holds about 3,000 outputs. */
const MAX_ROWS = 50_000;
const MAX_CELLS = 2_000_000;
const TOTAL = /^(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|totale|итого)\b/i;

interface Reading {
  layout: Layout;
  separator: string;
  network: Network;
  unit: Unit | undefined;
  decimalMark: '.' | ',' | undefined;
}

const cellOf = ({ cells }: Row, column: number): string => tidyText(cells[column] ?? '').trim();

/** The mark that some amount shows to be the decimal one, as in `0,5` or `1.25`. */
function decimalMarkOf(rows: Row[], { amount }: Layout, separator: string): Reading['decimalMark'] {
  const proven = new Set<string | undefined>();
  for (const { cells } of rows) {
    const [, zero, other] = /^\D*0([.,])\d|([.,])(?:\d{1,2}|\d{4,})(?![\d.,])/.exec(cells[amount] ?? '') ?? [];
    if (zero ?? other) proven.add(zero ?? other);
  }
  if (proven.size > 1) return undefined;
  // Where the comma is the decimal mark, spreadsheets do not separate with it.
  return proven.has(',') ? ',' : proven.has('.') || separator === ',' ? '.' : undefined;
}

/** `addr,1,000` reads as an amount of 1 and a label of 000, which would pay a thousandth of what was meant. */
function checkNotSplit(row: Row, amount: string, { layout, separator, unit }: Reading): void {
  const next = separator === ',' ? cellOf(row, layout.amount + 1) : '';
  const digits = /^(\d+)(?:\.\d+)? ?(?:btc|sat\w*)?$/i.exec(next)?.[1];
  const overflows = layout.width !== null && row.cells.length > layout.width;
  const couldJoin = (unitIn(next) ?? unit) === 'btc' || (amount.length <= 3 && digits?.length === 3);
  if (digits && /^\d+$/.test(amount) && (overflows || couldJoin)) {
    throw new QuorateError(
      'ambiguous-amount',
      `"${amount},${next}" could be one amount with a comma, or two cells. Write the amount with a decimal point.`,
    );
  }
}

function amountOf(row: Row, reading: Reading): number {
  const { layout, unit, decimalMark } = reading;
  const text = cellOf(row, layout.amount).replace('₿', 'btc');
  if (!text) throw new QuorateError('bad-amount', 'The amount is missing.');
  if (layout.unit === 'foreign' && !unitIn(text)) {
    throw new QuorateError('bad-amount', 'The heading names a unit other than BTC or sats. Convert the amounts.');
  }
  checkNotSplit(row, text, reading);
  return parseAmount(text, { unit, decimalMark });
}

function recipientOf(row: Row, reading: Reading): RecipientRow {
  const { layout, network } = reading;
  if (row.unclosed) throw new QuorateError('bad-csv', 'A quote is opened here and never closed.');
  const written = cellOf(row, layout.address).replace(/^bitcoin:/i, '');
  if (!written) throw new QuorateError('bad-address', 'The address is missing.');
  const script = addressToScript(written, network);
  const sats = amountOf(row, reading);
  const dustSats = dustLimitSats(script);
  if (sats < dustSats) {
    const message = `${formatSats(sats)} is less than the ${formatSats(dustSats)} that can be sent to this address.`;
    throw new QuorateError('dust-output', message);
  }
  // In the last column, an unquoted separator can only belong to the label.
  const isLast = layout.label !== null && layout.label + 1 === (layout.width ?? 3);
  const cells = layout.label === null ? [] : row.cells.slice(layout.label, isLast ? undefined : layout.label + 1);
  const label = cells.join(`${reading.separator} `).replaceAll('\u00a0', ' ').normalize('NFC');
  if (label.length > MAX_LABEL_LENGTH) {
    throw new QuorateError('bad-csv', `The label is longer than ${MAX_LABEL_LENGTH} characters.`);
  }
  return { line: row.line, address: /^(?:bc|tb|bcrt)1/i.test(written) ? written.toLowerCase() : written, sats, label };
}

function isTotal(row: Row, { address }: Layout): boolean {
  const stated = cellOf(row, address);
  return stated ? TOTAL.test(stated) : row.cells.some((cell) => TOTAL.test(cell));
}

function* resultsOf(rows: Row[], reading: Reading): Generator<RecipientRow | RowProblem> {
  let sumSats: number | null = 0;
  for (const row of rows) {
    try {
      if (row !== rows.at(-1) || !isTotal(row, reading.layout)) {
        const recipient = recipientOf(row, reading);
        if (sumSats !== null) sumSats += recipient.sats;
        yield recipient;
      } else if (sumSats !== null && /\d/.test(cellOf(row, reading.layout.amount))) {
        // A total that disagrees shows that a row was lost or changed on the way.
        if (amountOf(row, reading) === sumSats) continue;
        throw new QuorateError('wrong-total', `This total is not the sum of the rows above, ${echoAmount(sumSats)}.`);
      }
    } catch (error) {
      if (!(error instanceof QuorateError)) throw error;
      sumSats = null;
      yield { line: row.line, code: error.code, message: error.message };
    }
  }
}

function tableOf(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  let cellCount = 0;
  for (const row of rowsOf(text, separator)) {
    cellCount += row.cells.length;
    if (rows.length === MAX_ROWS || cellCount > MAX_CELLS) {
      throw new QuorateError('too-large', `A list of recipients may have at most ${MAX_ROWS} rows of 40 cells.`);
    }
    // A label in the first column may start with `#`, so only a lone cell is a comment.
    const [first = '', ...others] = row.cells;
    if (others.length === 0 && /^(?:#|```|sep=)/i.test(first)) continue;
    const spaced = others.length === 0 ? /^(\w{25,99}) +(\d.*)$/.exec(first) : null;
    rows.push(spaced ? { ...row, cells: spaced.slice(1) } : row);
  }
  return rows;
}

/** Each row gives a recipient or its problem. `unit` is for a file that names none. */
export function readRecipients(
  content: Content,
  { network, unit }: { network: Network; unit?: Unit | undefined },
): { results: Iterable<RecipientRow | RowProblem>; notes: string[] } {
  checkSize('table', content.length);
  if (['504b0304', 'd0cf11e0'].includes(bufferOf(content.slice(0, 4)).toString('hex'))) {
    throw badTable('This is a workbook. Save its sheet as CSV, or copy the cells and paste them.');
  }
  const { text, notes } = decodeWriting(content);
  const separator = separatorOf(text) ?? /[\t;,]/.exec(text.slice(0, 200))?.[0] ?? ',';
  const table = tableOf(text, separator);
  const layout = layoutOf(table);
  const rows = table.slice(layout.start);
  if (rows.length === 0) throw badTable('This file has a heading and no recipients.');
  const stated = layout.unit === 'foreign' ? undefined : (layout.unit ?? unit);
  const decimalMark = decimalMarkOf(rows, layout, separator);
  return { results: resultsOf(rows, { layout, separator, network, unit: stated, decimalMark }), notes };
}
