import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import { parseAmount } from '../../../../shared/amounts';
import type { PayjoinReceipt } from '../../../../shared/api/payjoin';
import { QuorateError } from '../../../../shared/errors';
import { plainLines } from '../../../../shared/text';
import { amountOptions, command, storeAction, wholeNumber } from '../command';

interface ListenOptions {
  amount: string;
  label?: string;
  endpoint?: string;
  port?: number;
  wait?: number;
}

const POLL_MS = 200;

function stateText({ state, uri, port, paymentId, problem }: PayjoinReceipt): string {
  const words: Record<PayjoinReceipt['state'], string> = {
    off: 'Stopped listening.',
    listening: `Listening on 127.0.0.1:${port}. Give the sender this request:\n${uri}`,
    signing: `A sender is waiting. In another terminal, have the quorum sign payment ${paymentId} now.`,
    replied: `The signed proposal went back to the sender, who signs and broadcasts it. If they have not in 30 minutes, the next sync broadcasts their own payment. To do that sooner: quorate payment fallback ${paymentId}`,
    fallback: "The payjoin did not happen, so the sender's own payment was broadcast.",
    failed: 'The payjoin failed.',
  };
  return [words[state], problem?.message].filter(Boolean).join(' ');
}

export function addPayjoinCommands(program: Command): void {
  command(
    program,
    'payjoin <wallet>',
    'Receive one payment by payjoin, while the quorum stands by to sign',
    'payjoin family --amount 0.01btc --port 8741 --endpoint https://pay.example.org/pj',
  )
    .requiredOption('--amount <amount>', 'what to ask for')
    .option('--label <text>', 'what it is for')
    .option('--endpoint <url>', 'your HTTPS or onion address, which forwards to the port')
    .option('--port <number>', 'the loopback port to listen on', wholeNumber)
    .option('--wait <seconds>', 'how long a sender waits for the signatures', wholeNumber)
    .action(
      storeAction(async (cli, wallet: string, { amount, wait, ...rest }: ListenOptions) => {
        let receipt = await cli.call('payjoin.listen', {
          ...rest,
          wallet,
          sats: parseAmount(amount, amountOptions(amount)),
          signingSeconds: wait,
        });
        for (let said = ''; receipt.state === 'listening' || receipt.state === 'signing'; ) {
          if (said !== stateText(receipt)) console.error(plainLines(stateText(receipt)));
          said = stateText(receipt);
          await setTimeout(POLL_MS);
          receipt = await cli.call(cli.signal.aborted ? 'payjoin.stop' : 'payjoin.status', {});
        }
        if (receipt.state === 'failed')
          throw new QuorateError(receipt.problem?.code ?? 'payjoin-failed', stateText(receipt));
        return { json: receipt, text: stateText(receipt) };
      }),
    );
}
