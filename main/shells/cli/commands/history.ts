import { type Command, InvalidArgumentError } from 'commander';
import { formatBtc, formatFeeRate } from '../../../../shared/amounts';
import {
  HISTORY_KINDS,
  HISTORY_SORTS,
  HISTORY_STATES,
  type HistoryFilter,
  type TransactionPart,
} from '../../../../shared/api/chain';
import { isoDay, utcMinute } from '../../../../shared/words';
import { choice, command, storeAction } from '../command';
import { facts, listing, paragraphs } from '../text';

const DAY_SECONDS = 86_400;

/** Its first second, in UTC. */
function day(text: string): number {
  const ms = /^\d{4}-\d{2}-\d{2}$/.test(text) ? Date.parse(text) : Number.NaN;
  if (Number.isNaN(ms) || isoDay(ms) !== text) throw new InvalidArgumentError('It must be a date, such as 2026-01-31.');
  return ms / 1000;
}

interface HistoryOptions extends Omit<HistoryFilter, 'until' | 'kind'> {
  to?: number;
  direction?: HistoryFilter['kind'];
  csv?: string;
}

function partsText(heading: string, parts: TransactionPart[]): string {
  const rows = parts.map(({ address, outpoint, sats, ours, label }) => [
    address ?? outpoint,
    sats === null ? 'unknown' : formatBtc(sats),
    ours ?? '',
    label,
  ]);
  return listing([heading, 'Amount', 'Ours', 'Label'], rows, '');
}

export function addHistoryCommands(program: Command): void {
  command(
    program,
    'history <wallet>',
    'List the transactions as of the last sync',
    'history family --from 2026-01-01 --csv books.csv',
  )
    .option('--search <text>', 'only those whose label, address or txid holds this')
    .option('--from <date>', 'the first day, in UTC', day)
    .option('--to <date>', 'the last day', day)
    .addOption(choice('--direction <kind>', 'only these', HISTORY_KINDS))
    .addOption(choice('--state <state>', 'only these', HISTORY_STATES))
    .option('--label <text>', 'only those with a label that holds this')
    .addOption(choice('--sort <by>', 'the newest or largest first, or from A to Z', HISTORY_SORTS))
    .option('--reverse', 'turn the order round')
    .option('--csv <file>', 'write them for a spreadsheet')
    .action(
      storeAction(async (cli, wallet: string, { csv, to, direction, ...rest }: HistoryOptions) => {
        const query = { ...rest, wallet, kind: direction, until: to === undefined ? undefined : to + DAY_SECONDS };
        if (csv) return cli.save(csv, (await cli.call('file.historyCsv', query)).bytes, 'the history');
        const json = await cli.call('chain.history', query);
        const { receivedSats, sentSats, feeSats } = json.totals;
        const rows = (): (string | number)[][] =>
          json.transactions.map((entry) => [
            isoDay(entry.time * 1000),
            entry.txid,
            formatBtc(entry.netSats),
            entry.confirmations,
            [entry.takenBack && `(${formatBtc(entry.takenBack.sats)} taken back)`, entry.label]
              .filter(Boolean)
              .join(' '),
          ]);
        return {
          json,
          text: () =>
            paragraphs(
              listing(
                ['Date', 'Txid', 'Amount', 'Confirmations', 'Label'],
                rows(),
                'No transactions. "quorate sync" looks for new ones.',
              ),
              json.total > 1 &&
                facts({ Received: formatBtc(receivedSats), Sent: formatBtc(sentSats), Fees: formatBtc(feeSats) }),
            ),
        };
      }),
    );

  command(
    program,
    'transaction <wallet> <txid>',
    'Show one transaction of the history',
    'transaction family TXID',
  ).action(
    storeAction(async (cli, wallet: string, txid: string) => {
      const json = await cli.call('chain.transaction', { wallet, txid });
      const figures = facts({
        Label: json.label,
        Date: utcMinute(json.time * 1000),
        Amount: formatBtc(json.netSats),
        Confirmations: json.confirmations,
        Fee: json.feeSats === null ? null : formatBtc(json.feeSats),
        Rate: json.feeRateSatPerVb === null ? null : formatFeeRate(json.feeRateSatPerVb),
        Payment: json.paymentId,
      });
      return { json, text: paragraphs(figures, partsText('Input', json.inputs), partsText('Output', json.outputs)) };
    }),
  );
}
