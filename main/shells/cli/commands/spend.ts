import type { Command } from 'commander';
import { parseAmountOrMax, parseFeeRate } from '../../../../shared/amounts';
import type { InputOf } from '../../../../shared/api';
import { type BatchOptions, readBatch, withBatchOptions } from '../batch';
import { amountOptions, command, storeAction, usageError, wholeNumber } from '../command';
import type { Cli } from '../context';
import { showReview } from '../review-text';
import { addPaymentUpkeepCommands } from './upkeep';
import { addVersionCommands, withFeeRate } from './versions';

type Recipient = InputOf<'spend.create'>['recipients'][number];

interface SpendOptions {
  feeRate: string;
  coin?: string[];
  path?: number;
}

interface CreateOptions extends SpendOptions, BatchOptions {
  to?: string[];
  label?: string;
  data?: string;
  dataHex?: string;
  feeFrom?: number;
  txidZeros?: number;
  edit?: string;
}

function readRecipient(text: string): Recipient {
  if (/^\s*bitcoin:/i.test(text)) return { to: text };
  const split = text.indexOf('=');
  if (split < 0) throw usageError('--to takes ADDRESS=AMOUNT or a bitcoin: URI');
  const amount = text.slice(split + 1);
  return { to: text.slice(0, split), sats: parseAmountOrMax(amount, amountOptions(amount)) };
}

async function recipientsOf(cli: Cli, options: CreateOptions): Promise<Recipient[]> {
  const { to = [], csv = [], feeFrom } = options;
  if (to.length + csv.length === 0) throw usageError('name a recipient with --to or --csv');
  const typed = to.map(readRecipient);
  const rows = (await Promise.all(csv.map((file) => readBatch(cli, file, options)))).flat();
  const recipients = [
    ...typed,
    ...rows.map(({ address, sats, label }) => ({ to: address, sats, label: label || undefined })),
  ];
  if (feeFrom === undefined) return recipients;
  if (!recipients[feeFrom - 1]) throw usageError(`--fee-from counts the recipients from 1 to ${recipients.length}`);
  return recipients.map((recipient, index) => ({ ...recipient, paysFee: index === feeFrom - 1 }));
}

const withCoins = (spend: Command): Command =>
  withFeeRate(spend)
    .option('--coin <outpoint...>', 'spend exactly these coins')
    .option('--path <number>', 'as "wallet paths" lists it; by default the cheapest that is open', wholeNumber);

/** The commands that make a new, unsigned payment. */
export function addSpendCommands(group: Command): void {
  const create = withCoins(
    command(
      group,
      'create <wallet>',
      'Build a payment',
      'payment create family --to ADDRESS=0.01btc --fee-rate 2.5',
      'payment create family --csv wages.csv --fee-rate 2',
    ),
  ).option('--to <address=amount...>', 'an amount is 0.01btc, 25000sat or max; or give a bitcoin: URI');
  withBatchOptions(create)
    .option('--fee-from <n>', "take the fee from the nth recipient's amount", wholeNumber)
    .option('--label <text>', 'what it is for')
    .option('--edit <id>', 'take the place of this unsent payment')
    .option('--data <text>', 'add an OP_RETURN output')
    .option('--data-hex <hex>', 'the same, in hex')
    .option('--txid-zeros <n>', 'vary a nonce in the OP_RETURN until the txid starts with n zeros', wholeNumber)
    .action(
      storeAction(async (cli, wallet: string, options: CreateOptions) => {
        const { feeRate, coin, path, label, data, dataHex, txidZeros } = options;
        if (data !== undefined && dataHex !== undefined) throw usageError('give either --data or --data-hex');
        return showReview(
          await cli.call('spend.create', {
            wallet,
            recipients: await recipientsOf(cli, options),
            feeRateSatPerVb: parseFeeRate(feeRate),
            coins: coin,
            pathIndex: path,
            dataHex: data === undefined ? dataHex : Buffer.from(data).toString('hex'),
            label,
            txidZeros,
            editing: options.edit,
          }),
        );
      }),
    );

  withCoins(
    command(group, 'consolidate <wallet>', 'Merge coins into one', 'payment consolidate family --fee-rate 1'),
  ).action(
    storeAction(async (cli, wallet: string, { feeRate, coin, path }: SpendOptions) =>
      showReview(
        await cli.call('spend.consolidate', {
          wallet,
          feeRateSatPerVb: parseFeeRate(feeRate),
          coins: coin,
          pathIndex: path,
        }),
      ),
    ),
  );

  addPaymentUpkeepCommands(group);
  addVersionCommands(group);

  withFeeRate(
    command(
      group,
      'child <wallet> <txid>',
      'Speed up an incoming transaction by spending it (CPFP)',
      'payment child family TXID --fee-rate 12',
    ),
  ).action(
    storeAction(async (cli, wallet: string, txid: string, { feeRate }: SpendOptions) =>
      showReview(await cli.call('spend.child', { wallet, txid, feeRateSatPerVb: parseFeeRate(feeRate) })),
    ),
  );
}
