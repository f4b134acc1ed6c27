import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { InputOf } from '../../../../shared/api';
import type { BsmsSetup } from '../../../../shared/api/bsms';
import { fileFault, readInput } from '../../input';
import { choice, command, storeAction, wholeNumber } from '../command';
import type { Output } from '../context';
import { facts, paragraphs, table } from '../text';
import { showWallet } from '../wallet-text';

type Start = InputOf<'bsms.start'>;

function setupText({ id, name, threshold, signers }: BsmsSetup): string {
  const rows = signers.map(({ token, key }) => [token, key ? `${key.fingerprint} ${key.description}` : 'waiting']);
  return paragraphs(
    facts({ 'Set-up': id, Wallet: name, Policy: `${threshold} of ${signers.length}` }),
    table([['Token', 'Key'], ...rows]),
  );
}

const showSetup = (setup: BsmsSetup): Output => ({ json: setup, text: setupText(setup) });

export function addBsmsCommands(program: Command): void {
  const group = command(
    program,
    'bsms',
    'Set up a wallet with signed, encrypted key records (BIP-129)',
    'bsms start family --threshold 2 --signers 3',
  );

  command(
    group,
    'start <name>',
    'Begin, and show the token for each signer',
    'bsms start family --threshold 2 --signers 3',
  )
    .requiredOption('--threshold <m>', 'how many must sign', wholeNumber)
    .requiredOption('--signers <n>', 'how many signers there are', wholeNumber)
    .addOption(choice('--script <type>', 'the script type', ['p2wsh', 'p2sh-p2wsh']))
    .addOption(choice('--encryption <kind>', "the tokens' strength", ['none', 'standard', 'extended']))
    .action(
      storeAction(
        async (cli, name: string, { script, ...rest }: Omit<Start, 'name'> & { script?: Start['scriptType'] }) =>
          showSetup(await cli.call('bsms.start', { ...rest, name, scriptType: script })),
      ),
    );

  command(group, 'add <id> <file>', "Take a signer's key record", 'bsms add ID signer-1.dat').action(
    storeAction(async (cli, id: string, file: string) =>
      showSetup(await cli.call('bsms.addKey', { id, content: await readInput(file, 'walletFile') })),
    ),
  );

  command(
    group,
    'finish <id>',
    "Make the wallet, and write each signer's descriptor record",
    'bsms finish ID --out records',
  )
    .requiredOption('--out <folder>', 'where to write the records')
    .action(
      storeAction(async (cli, id: string, { out }: { out: string }) => {
        await mkdir(out, { recursive: true }).catch((cause: unknown) => Promise.reject(fileFault('write', out, cause)));
        const { wallet, records } = await cli.call('bsms.finish', { id });
        for (const { fileName, bytes } of records) await cli.save(join(out, fileName), bytes, 'a record');
        return showWallet(wallet, `Give each signer its record from ${out}.`);
      }),
    );

  command(group, 'list', 'List the set-ups', 'bsms list').action(
    storeAction(async (cli) => {
      const json = await cli.call('bsms.list', {});
      return {
        json,
        text: paragraphs(...json.setups.map(setupText)) || 'There are none. "quorate bsms start" begins one.',
      };
    }),
  );

  command(group, 'delete <id>', 'Give up a set-up', 'bsms delete ID').action(
    storeAction(async (cli, id: string) => ({ json: await cli.call('bsms.delete', { id }), text: 'Deleted.' })),
  );
}
