import type { Command } from 'commander';
import { parseFeeRate } from '../../../../shared/amounts';
import { hasCode, reworded } from '../../../../shared/errors';
import { command, storeAction, wholeNumber } from '../command';
import { showReview } from '../review-text';

interface Options {
  feeRate: string;
  wallet?: string;
  path?: number;
  reduce?: boolean;
}

const SUMMARIES = {
  bump: 'Replace a stuck payment with one that pays a higher fee',
  cancel: 'Replace an unconfirmed payment with one back to the wallet',
  retry: 'Pay the same recipients again, so that only one version can confirm',
};

export const withFeeRate = (spend: Command): Command =>
  spend.requiredOption('--fee-rate <sat/vB>', 'may be fractional; "quorate node fees" shows estimates');

function namingReduce(error: unknown): never {
  if (!hasCode(error, 'needs-reduction')) throw error;
  throw reworded(error, `${error.message} To allow it, add --reduce.`);
}

/** The commands that make a new version of a payment. */
export function addVersionCommands(group: Command): void {
  for (const kind of ['bump', 'cancel', 'retry'] as const) {
    const examples = [`payment ${kind} ID --fee-rate 12`, `payment ${kind} TXID --wallet family --fee-rate 12`];
    const byDefault = kind === 'cancel' ? 'one with no lock' : 'the same as before';
    const made = withFeeRate(command(group, `${kind} <id>`, SUMMARIES[kind], ...examples))
      .option('--wallet <name>', 'the wallet of a txid that is given in place of the id')
      .option('--path <number>', `as "wallet paths" lists it; by default ${byDefault}`, wholeNumber);
    if (kind !== 'cancel') made.option('--reduce', 'if no change or coin can pay the fee, take it from the amount');
    made.action(
      storeAction(async (cli, id: string, { feeRate, wallet, path, reduce }: Options) => {
        const input = { id, wallet, feeRateSatPerVb: parseFeeRate(feeRate), pathIndex: path };
        if (kind === 'cancel') return showReview(await cli.call('spend.cancel', input));
        return showReview(await cli.call(`spend.${kind}`, { ...input, reducePayment: reduce }).catch(namingReduce));
      }),
    );
  }
}
