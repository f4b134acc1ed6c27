/** `payment create --csv`: its options, and the reading of one file. */
import type { Command } from 'commander';
import type { Unit } from '../../../shared/amounts';
import type { RecipientRow } from '../../../shared/api/files';
import { QuorateError, reworded } from '../../../shared/errors';
import { readInput } from '../input';
import { choice } from './command';
import type { Cli } from './context';

export interface BatchOptions {
  csv?: string[];
  unit?: Unit;
  sheet?: string;
  addressColumn?: string;
  amountColumn?: string;
  labelColumn?: string;
}

export function withBatchOptions(create: Command): Command {
  return create
    .option('--csv <file...>', 'recipients in a .csv, .xlsx or .ods, with the columns address, amount and label')
    .addOption(choice('--unit <unit>', 'for a file that names none', ['btc', 'sat']))
    .option('--sheet <name>', 'where several sheets hold addresses')
    .option('--amount-column <column>', 'by heading, number or letter, where the file leaves it open')
    .option('--address-column <column>', 'the same, for the addresses')
    .option('--label-column <column>', 'the same, for the labels');
}

export async function readBatch(cli: Cli, file: string, options: BatchOptions): Promise<RecipientRow[]> {
  const { unit, sheet, addressColumn, amountColumn, labelColumn } = options;
  const content = await readInput(file, 'table');
  const refusal = `Nothing was imported from ${file}.`;
  const { rows, problems, notes } = await cli
    .call('file.readRecipients', { content, unit, sheet, addressColumn, amountColumn, labelColumn })
    .catch((error: unknown) => {
      if (!(error instanceof QuorateError)) throw error;
      const option = error.details?.choose;
      throw reworded(
        error,
        `${refusal} ${option ? error.message.replace(/\.$/, ` with --${option}.`) : error.message}`,
      );
    });
  cli.warn(notes);
  const [first] = problems;
  if (!first) return rows;
  const lines = problems.map(({ line, message }) => `Line ${line}: ${message}`);
  throw new QuorateError(first.code, [refusal, ...lines].join('\n'), { details: { problems: lines } });
}
