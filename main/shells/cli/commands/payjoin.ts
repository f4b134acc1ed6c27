import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import { parseAmount } from '../../../../shared/amounts';
import type { PayjoinReceipt } from '../../../../shared/api/payjoin';
import { QuorateError } from '../../../../shared/errors';
import { plainLines } from '../../../../shared/text';
import { utcMinute } from '../../../../shared/words';
import { amountOptions, command, storeAction, usageError, wholeNumber } from '../command';
import type { Cli, Output } from '../context';
import { findingsText } from '../text';

interface Options {
  amount?: string;
  label?: string;
  wait?: number;
  endpoint?: string;
  port?: number;
  directory?: string;
  relay?: string;
  new?: boolean;
}

const POLL_MS = 200;

function stateText({ state, uri, port, paymentId, problem, deadline }: PayjoinReceipt): string {
  const direct = port !== null;
  const until = `until ${utcMinute(deadline ?? 0)}`;
  const words: Record<PayjoinReceipt['state'], string> = {
    off: 'Stopped listening.',
    listening: direct
      ? `Listening on 127.0.0.1:${port}. Give the sender this request:\n${uri}`
      : `Waiting ${until}. If you stop, the same command goes on. Give the sender this request:\n${uri}`,
    signing: `A sender is waiting. In another terminal, have the quorum sign payment ${paymentId} ${direct ? 'now' : `(${until})`}.`,
    replied: `The signed proposal went back to the sender, who signs and broadcasts it. If they have not ${direct ? 'in 30 minutes' : 'in time'}, the next sync broadcasts their own payment. To do that sooner: quorate payment fallback ${paymentId}`,
    fallback: "The payjoin did not happen, so the sender's own payment was broadcast.",
    failed: 'The payjoin failed.',
  };
  return [words[state], problem?.message].filter(Boolean).join(state === 'listening' ? '\n' : ' ');
}

async function report<R extends PayjoinReceipt>(first: R, next: () => Promise<R>): Promise<Output> {
  let receipt = first;
  for (let said = ''; receipt.state === 'listening' || receipt.state === 'signing'; receipt = await next()) {
    const text = receipt.state === 'signing' && !receipt.paymentId ? said : stateText(receipt);
    if (said !== text) console.error(plainLines(text));
    said = text;
  }
  if (receipt.state === 'failed' || (receipt.problem?.code === 'payjoin-expired' && receipt.state === 'off')) {
    throw new QuorateError(receipt.problem?.code ?? 'payjoin-failed', stateText(receipt));
  }
  return { json: receipt, text: stateText(receipt) };
}

async function receive(cli: Cli, wallet: string, options: Options): Promise<Output> {
  const { amount, label, wait, endpoint, port, directory, relay } = options;
  const sats = amount === undefined ? undefined : parseAmount(amount, amountOptions(amount));
  const { findings: doubts } = await cli.call('wallet.addresses', { wallet, limit: 1 });
  if (doubts.length > 0) console.error(findingsText(doubts));
  if (directory === undefined && relay === undefined) {
    if (sats === undefined) throw usageError('give --amount, or --directory and --relay');
    return report(
      await cli.call('payjoin.listen', { wallet, sats, label, endpoint, port, signingSeconds: wait }),
      async () => {
        await setTimeout(POLL_MS);
        return cli.call(cli.signal.aborted ? 'payjoin.stop' : 'payjoin.status', {});
      },
    );
  }
  if (endpoint !== undefined || port !== undefined)
    throw usageError('a directory takes the place of --endpoint and --port');
  const { findings, ...opened } = await cli.call('payjoin.open', {
    wallet,
    sats,
    label,
    directory,
    relay,
    waitSeconds: wait,
    reuse: !options.new,
  });
  if (findings.length > 0) console.error(findingsText(findings));
  const follow = (): Promise<typeof opened> => cli.call('payjoin.follow', { id: opened.id });
  // One that had ended may still have owed its sender an answer.
  return report(
    opened.state === 'listening' || (opened.paymentId && opened.state === 'signing') ? opened : await follow(),
    follow,
  );
}

export function addPayjoinCommands(program: Command): void {
  command(
    program,
    'payjoin <wallet>',
    'Receive one payment by payjoin, through a directory or at a server of your own',
    'payjoin family --amount 0.01btc --directory https://directory.example.org --relay https://relay.example.net',
    'payjoin family --amount 0.01btc --port 8741 --endpoint https://pay.example.org/pj',
  )
    .option('--amount <amount>', 'what to ask for')
    .option('--label <text>', 'what it is for')
    .option('--directory <url>', 'where the mailbox is kept (version 2)')
    .option('--relay <url>', 'an OHTTP relay, which hides this computer from the directory')
    .option('--new', 'open another mailbox, even if one waits for the same amount and label')
    .option('--endpoint <url>', 'your HTTPS or onion address, which forwards to the port (version 1)')
    .option('--port <number>', 'the loopback port to listen on', wholeNumber)
    .option('--wait <seconds>', 'how long the quorum has: a day with a directory, else 50 seconds', wholeNumber)
    .action(storeAction(receive));
}
