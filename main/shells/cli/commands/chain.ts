import { type Command, Option } from 'commander';
import { echoAmount, groupDigits, parseAmount } from '../../../../shared/amounts';
import { type Balance, MAX_GAP } from '../../../../shared/api/chain';
import { amountOptions, command, storeAction, usageError, wholeNumber } from '../command';
import type { Output } from '../context';
import { facts, findingsText, paragraphs } from '../text';
import { addHistoryCommands } from './history';

function showBalance(balance: Balance): Output {
  const { height, confirmedSats, unconfirmedSats, immatureSats, scan, problem } = balance;
  const figures = facts({
    Height: height ?? 'never synced',
    Confirmed: echoAmount(confirmedSats),
    Unconfirmed: echoAmount(unconfirmedSats),
    Immature: immatureSats > 0 ? echoAmount(immatureSats) : null,
  });
  const unfinished =
    (scan === 'needed' || scan === 'running') && 'The scan has not finished, so this is not the final balance.';
  return {
    json: balance,
    text: paragraphs(
      figures,
      unfinished,
      problem && `These figures are stale. ${problem.message}`,
      findingsText(balance.findings),
    ),
  };
}

export function gapOption(): Option {
  const description = 'search until this many addresses in a row are unused, now and from now on';
  return new Option('--gap <count>', description).argParser((text) => {
    const gap = wholeNumber(text);
    if (gap < 1 || gap > MAX_GAP) throw usageError(`It must be from 1 to ${groupDigits(MAX_GAP)}.`);
    return gap;
  });
}

export function addChainCommands(program: Command): void {
  command(program, 'sync <wallet>', 'Bring a wallet up to date from the node', 'sync family')
    .option('--rescan', 'scan the chain again')
    .option('--since <height|date>', 'where that scan starts')
    .addOption(gapOption())
    .action(
      storeAction(async (cli, wallet: string, options: { rescan?: boolean; since?: string; gap?: number }) => {
        const { rescan, since, gap } = options;
        if (gap) await cli.call('chain.setGap', { wallet, gap });
        return showBalance(
          await (rescan || since ? cli.call('chain.rescan', { wallet, since }) : cli.call('chain.sync', { wallet })),
        );
      }),
    );

  command(program, 'balance <wallet>', 'Show the balance as of the last sync', 'balance family').action(
    storeAction(async (cli, wallet: string) => showBalance(await cli.call('chain.balance', { wallet }))),
  );

  command(
    program,
    'receive <wallet>',
    'Hand out a fresh address',
    'receive family --label "March rent" --amount 0.01btc',
  )
    .option('--label <text>', 'what it is for')
    .option('--amount <amount>', 'also write a payment request for this much')
    .action(
      storeAction(async (cli, wallet: string, { label, amount }: { label?: string; amount?: string }) => {
        const sats = amount === undefined ? undefined : parseAmount(amount, amountOptions(amount));
        const fresh = await cli.call('wallet.receive', { wallet, label });
        if (sats) await cli.call('coin.request', { wallet, address: fresh.address, sats });
        const request =
          sats === undefined
            ? undefined
            : await cli.call('spend.writeRequest', { address: fresh.address, sats, message: label });
        return {
          json: { ...fresh, ...request },
          text: paragraphs(
            facts({ Address: fresh.address, Index: fresh.index, Label: fresh.label, Request: request?.uri ?? null }),
            findingsText(fresh.findings),
          ),
        };
      }),
    );

  addHistoryCommands(program);
}
