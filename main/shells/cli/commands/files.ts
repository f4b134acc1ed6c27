import type { Command } from 'commander';
import { echoAmount, formatBtc } from '../../../../shared/amounts';
import type { Inspection } from '../../../../shared/api/files';
import { expectBriefRun } from '../../../services/helpers';
import { namingFile, readInput } from '../../input';
import { action, command, wholeNumber } from '../command';
import { reviewText } from '../review-text';
import { btcOrUnknown, facts, findingsText, paragraphs, table } from '../text';

function inspectionText(found: Inspection): string {
  const numbered = (title: string, addresses: string[]): string =>
    `${title}\n${table(
      addresses.map((address, index) => [index, address]),
      '  ',
    )}`;
  switch (found.kind) {
    case 'wallet':
      return paragraphs(
        facts({ Wallet: found.format, Threshold: found.threshold, Descriptor: found.descriptor }),
        numbered('Receive', found.receive),
        numbered('Change', found.change),
        findingsText(found.findings),
      );
    case 'key':
      return facts({ Fingerprint: found.fingerprint, Path: found.path, Key: found.xpub });
    case 'psbt':
      return paragraphs(
        facts({ PSBT: found.txid, Fee: btcOrUnknown(found.feeSats) }),
        `Pays\n${table(
          found.outputs.map(({ address, sats }) => [address ?? 'a script with no address', formatBtc(sats)]),
          '  ',
        )}`,
        'This is what the file says of itself. "quorate payment import" checks it against a wallet.',
      );
    case 'transaction':
      return facts({ Transaction: found.txid, Hex: found.hex });
    case 'uri':
      return facts({
        Address: found.address,
        Amount: found.amountSats === null ? null : echoAmount(found.amountSats),
        Label: found.label,
        Message: found.message,
        Payjoin: found.payjoin && `version ${found.payjoin.version}, at ${found.payjoin.endpoint}`,
      });
  }
}

export function addStorelessCommands(program: Command): void {
  command(
    program,
    'inspect <file>',
    'Say what a wallet, key, PSBT, transaction or URI holds; needs no store',
    'inspect wallet.txt --count 5',
  )
    .option('--count <number>', "how many of a wallet's addresses to list", wholeNumber, 2)
    .option('--key <file>', "a cosigner's public key, which opens an encrypted backup")
    .action(
      action(async (cli, file: string, { count, key }: { count: number; key?: string }) => {
        const content = await readInput(file, 'transaction');
        const input = { content, count, key: key === undefined ? key : await readInput(key, 'walletFile') };
        expectBriefRun();
        const found = await cli.call('file.inspect', input).catch(namingFile(file));
        return { json: found, text: () => inspectionText(found) };
      }),
    );

  command(
    program,
    'combine <original> [signed...]',
    'Review a PSBT, verify and merge its signatures; needs no store',
    'combine --wallet wallet.txt rent.psbt a.psbt b.psbt',
  )
    .requiredOption('--wallet <file>', "the wallet's file")
    .action(
      action(async (cli, original: string, signed: string[], { wallet }: { wallet: string }) => {
        expectBriefRun();
        const review = await cli.call('payment.combine', {
          walletFile: await readInput(wallet, 'walletFile'),
          original: await readInput(original, 'transaction'),
          signed: await Promise.all(signed.map((file) => readInput(file, 'transaction'))),
        });
        return {
          json: review,
          text: () =>
            paragraphs(reviewText(review), review.hex ? `Ready to broadcast\n${review.hex}` : `PSBT\n${review.psbt}`),
        };
      }),
    );

  command(program, 'demo', 'Run a 2-of-3 from set-up to a confirmed payment, on a throwaway chain', 'demo').action(
    action(async (cli) => {
      const result = await cli.call('practice.demo', {});
      return { json: result, text: facts({ Paid: result.txid, Confirmations: result.confirmations }) };
    }),
  );
}
