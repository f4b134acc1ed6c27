/** Replacing a key, and keeping time locks shut. */
import type { Command } from 'commander';
import { formatBtc, parseFeeRate } from '../../../../shared/amounts';
import type { Batch } from '../../../../shared/api/spend';
import { isoDay } from '../../../../shared/words';
import { readInput } from '../../input';
import { command, storeAction, wholeNumber } from '../command';
import type { Output } from '../context';
import { showReview } from '../review-text';
import { findingsText, listing, paragraphs } from '../text';
import { showWallet } from '../wallet-text';
import { withFeeRate } from './versions';

function showBatch(batch: Batch): Output {
  const rows = batch.payments.map(({ id, inputs, outputs, feeSats, label }) => [
    id,
    inputs.length,
    formatBtc(outputs[0]?.sats ?? 0),
    formatBtc(feeSats ?? 0),
    label,
  ]);
  const all = [...batch.findings, ...batch.payments.flatMap(({ findings }) => findings)];
  return {
    json: batch,
    text: paragraphs(
      listing(['Payment', 'Coins', 'Moves', 'Fee', 'Label'], rows, ''),
      findingsText([...new Map(all.map((finding) => [finding.message, finding])).values()]),
      'Nothing has moved yet. Review, sign and broadcast each payment, starting with "quorate payment show ID".',
    ),
  };
}

export function addWalletUpkeepCommands(group: Command): void {
  command(
    group,
    'replace-key <wallet>',
    'Make the same wallet with one cosigner changed',
    'wallet replace-key family --old 1a2b3c4d --new key.json --name family2',
  )
    .requiredOption('--old <fingerprint>', 'the cosigner that goes; or its number in "wallet show"')
    .requiredOption('--new <file>', "the new cosigner's key")
    .requiredOption('--name <name>', "the new wallet's name")
    .action(
      storeAction(async (cli, wallet: string, options: { old: string; new: string; name: string }) => {
        const old = /^\d{1,3}$/.test(options.old) ? Number(options.old) : options.old;
        const cosigner = { key: await readInput(options.new, 'walletFile') };
        return showWallet(await cli.call('wallet.replaceKey', { wallet, old, cosigner, name: options.name }));
      }),
    );

  command(
    group,
    'locks <wallet>',
    'List when each way to spend opens, and for how much',
    'wallet locks estate --calendar locks.ics',
  )
    .option('--calendar <file>', 'write the dates for a calendar')
    .action(
      storeAction(async (cli, wallet: string, { calendar }: { calendar?: string }) => {
        if (calendar) return cli.save(calendar, (await cli.call('file.lockCalendar', { wallet })).bytes, 'the dates');
        const json = await cli.call('coin.openings', { wallet });
        const rows = json.openings.map(({ pathIndex, inBlocks, opensAt, count, sats }) => [
          pathIndex,
          inBlocks === 0 ? 'open' : `about ${isoDay(opensAt)}`,
          inBlocks,
          count,
          formatBtc(sats),
        ]);
        return { json, text: listing(['Path', 'Opens', 'In blocks', 'Coins', 'Amount'], rows, 'No coins.') };
      }),
    );
}

export function addPaymentUpkeepCommands(group: Command): void {
  withFeeRate(
    command(
      group,
      'refresh <wallet>',
      'Restart the clock of the coins whose recovery path is due',
      'payment refresh estate --fee-rate 1',
    ),
  )
    .option('--each', "make a payment for each address's coins, so that none are joined")
    .action(
      storeAction(async (cli, wallet: string, { feeRate, each }: { feeRate: string; each?: boolean }) => {
        const input = { wallet, feeRateSatPerVb: parseFeeRate(feeRate) };
        return each
          ? showBatch(await cli.call('spend.refreshEach', input))
          : showReview(await cli.call('spend.refresh', input));
      }),
    );

  withFeeRate(
    command(
      group,
      'migrate <wallet>',
      'Move all the money to another wallet, with its labels',
      'payment migrate family --to-wallet family2 --fee-rate 2',
    ),
  )
    .requiredOption('--to-wallet <wallet>', 'where it goes')
    .option('--each', "make a payment for each address's coins, so that none are joined")
    .option('--path <number>', 'as "wallet paths" lists it; by default one that needs no replaced key', wholeNumber)
    .action(
      storeAction(
        async (cli, wallet: string, options: { feeRate: string; toWallet: string; each?: boolean; path?: number }) => {
          const { feeRate, toWallet, each, path: pathIndex } = options;
          return showBatch(
            await cli.call('spend.migrate', {
              wallet,
              toWallet,
              each,
              pathIndex,
              feeRateSatPerVb: parseFeeRate(feeRate),
            }),
          );
        },
      ),
    );
}
