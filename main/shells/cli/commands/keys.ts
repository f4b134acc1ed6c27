import type { Command } from 'commander';
import { keyExpression, type ScriptType } from '../../../../shared/policy';
import { readInput } from '../../input';
import { command, scriptTypeOption, storeAction } from '../command';
import { readSecretFile } from '../password';
import { ask, canPrompt } from '../prompt';
import { listing, paragraphs } from '../text';

interface KeyOptions {
  script: ScriptType;
  passphraseFile?: string;
}

const passphraseOf = async ({ passphraseFile }: KeyOptions): Promise<string> =>
  passphraseFile ? readSecretFile(passphraseFile) : '';

async function readWords(): Promise<string> {
  return canPrompt()
    ? ask('Recovery words: ', { secret: true })
    : new TextDecoder().decode(await readInput('-', 'walletFile'));
}

export function addKeyCommands(program: Command): void {
  const key = command(program, 'key', 'Keep software cosigners in the store', 'key create laptop');
  const withSeedOptions = (seedCommand: Command): Command =>
    seedCommand
      .addOption(scriptTypeOption())
      .option('--passphrase-file <file>', 'a file that holds a BIP-39 passphrase');

  withSeedOptions(
    command(
      key,
      'create <name>',
      'Make a key, and show its recovery words once',
      'key create laptop --json > laptop.json',
    ),
  ).action(
    storeAction(async (cli, name: string, options: KeyOptions) => {
      const { words, ...made } = await cli.call('key.create', {
        name,
        scriptType: options.script,
        passphrase: await passphraseOf(options),
      });
      // Standard output is saved and handed to other cosigners, so the words stay out of it.
      console.error(
        `${paragraphs('Write these recovery words down, in order. They are not shown again.', `  ${words}`)}\n`,
      );
      return { json: made, text: keyExpression(made) };
    }),
  );

  withSeedOptions(
    command(key, 'restore <name>', 'Restore a key from its words, on standard input', 'key restore laptop < words.txt'),
  ).action(
    storeAction(async (cli, name: string, options: KeyOptions) => {
      const made = await cli.call('key.restore', {
        name,
        words: await readWords(),
        scriptType: options.script,
        passphrase: await passphraseOf(options),
      });
      return { json: made, text: keyExpression(made) };
    }),
  );

  command(key, 'list', 'List the software keys', 'key list --script p2tr')
    .addOption(scriptTypeOption())
    .action(
      storeAction(async (cli, { script }: KeyOptions) => {
        const json = await cli.call('key.list', { scriptType: script });
        const rows = json.keys.map((each) => [each.name, each.usedBy.join(', '), keyExpression(each)]);
        return {
          json,
          text: listing(
            ['Name', 'Used by', 'Key'],
            rows,
            'There are no software keys. "quorate key create NAME" makes one.',
          ),
        };
      }),
    );

  command(key, 'delete <name>', 'Forget a key; only its words can bring it back', 'key delete laptop')
    .option('--force', 'even though a wallet uses it')
    .action(
      storeAction(async (cli, name: string, { force }: { force?: boolean }) => ({
        json: await cli.call('key.delete', { name, force }),
        text: 'Deleted.',
      })),
    );
}
