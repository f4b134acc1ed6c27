import { basename } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ScriptType } from '../../../../shared/policy';
import { BLOCKS_IN } from '../../../../shared/policy-words';
import { namingFile, readInput } from '../../input';
import { command, scriptTypeOption, storeAction, usageError, wholeNumber } from '../command';
import { paragraphs } from '../text';
import { showWallet } from '../wallet-text';
import { gapOption } from './chain';

interface Later {
  delayBlocks: number;
  threshold: number;
  keys: string[];
}

interface CreateOptions {
  threshold: number;
  key: string[];
  script: ScriptType;
  later?: Later[];
  musig?: true | string[];
}

interface ImportOptions {
  name: string;
  since?: string;
  gap?: number;
  key?: string;
}

const listed = (title: string, items: string[]): string => (items.length > 0 ? [title, ...items].join('\n  ') : '');

const UNIT_BLOCKS: Record<string, number> = { ...BLOCKS_IN, years: 12 * BLOCKS_IN.months };

function addLater(text: string, earlier: Later[] = []): Later[] {
  const [, count, unit = 'block', threshold, keys] =
    /^(\d+)\s*(block|day|week|month|year)?s?:(\d+)(?::(.+))?$/.exec(text) ?? [];
  if (!count) throw new InvalidArgumentError('Write it as DELAY:THRESHOLD, or DELAY:THRESHOLD:FILE,FILE.');
  const delayBlocks = Number(count) * (UNIT_BLOCKS[`${unit}s`] ?? 1);
  return [...earlier, { delayBlocks, threshold: Number(threshold), keys: keys?.split(',') ?? [] }];
}

const ADVICE =
  'Save the descriptor with each key: the keys alone cannot recover the wallet. Compare the first address on each device before you pay in.';

export function addSetupCommands(group: Command): void {
  command(
    group,
    'create <name>',
    "Make a wallet from its cosigners' public keys",
    'wallet create family --threshold 2 --key home.txt bank.json office.txt',
    'wallet create estate --threshold 2 --key a.txt b.txt --later 1year:1:heir.txt',
    'wallet create vault --threshold 3 --key a.txt b.txt c.txt --later 6months:2 --script p2tr',
    'wallet create daily --threshold 2 --key a.txt b.txt c.txt --musig a.txt b.txt',
  )
    .requiredOption('--threshold <m>', 'how many must sign', wholeNumber)
    .requiredOption('--key <file...>', "each cosigner's key")
    .addOption(scriptTypeOption())
    .option(
      '--later <delay:m[:files]>',
      'once a coin is this old, m of these other keys can spend it, or with no files m of the same keys',
      addLater,
    )
    .addOption(
      new Option(
        '--musig [file...]',
        'cheaper and more private: these usual signers, or the first m, sign as one taproot key',
      )
        .conflicts('later')
        .implies({ script: 'p2tr' }),
    )
    .action(
      storeAction(async (cli, name: string, { threshold, key, script, later = [], musig }: CreateOptions) => {
        const files = [...key, ...new Set(later.flatMap((stage) => stage.keys).filter((file) => !key.includes(file)))];
        const cosigners = [];
        for (const file of files) {
          const stem = basename(file)
            .replace(/\.\w+$/, '')
            .slice(0, 100)
            .trim();
          cosigners.push({
            key: await readInput(file, 'walletFile'),
            name: file === '-' ? undefined : stem || undefined,
          });
        }
        const stages = [{ delayBlocks: 0, threshold, keys: key }, ...later].map(({ keys, ...stage }) => ({
          ...stage,
          cosigners: (keys.length > 0 ? keys : key).map((file) => files.indexOf(file)),
        }));
        const usual = musig === true ? key.slice(0, Math.max(2, threshold)) : musig;
        if (usual?.some((file) => !key.includes(file))) throw usageError('each file of --musig must be one of --key');
        const policy = usual
          ? ({ template: 'musig', threshold, usual: usual.map((file) => key.indexOf(file)) } as const)
          : later.length > 0
            ? ({ template: 'stages', stages } as const)
            : ({ template: 'multisig', threshold } as const);
        return showWallet(await cli.call('wallet.create', { name, scriptType: script, cosigners, policy }), ADVICE);
      }),
    );

  command(
    group,
    'import <file>',
    "Add a wallet from its descriptor, or from another program's file",
    'wallet import sparrow.txt --name family --since 2024-03-01',
  )
    .requiredOption('--name <name>', 'what to call it')
    .option(
      '--since <height|date|file>',
      'when it was first paid, or as its file says; by default the whole chain is scanned',
    )
    .option('--key <file>', "a cosigner's public key, which opens an encrypted backup")
    .addOption(gapOption())
    .action(
      storeAction(async (cli, file: string, { name, since, gap, key }: ImportOptions) => {
        const content = await readInput(file, 'walletFile');
        const input = { name, since, content, key: key === undefined ? key : await readInput(key, 'walletFile') };
        const wallet = await cli.call('wallet.import', input).catch(namingFile(file));
        if (gap) await cli.call('chain.setGap', { wallet: wallet.id, gap });
        const scan =
          wallet.start && since === undefined
            ? ` It searches the whole chain, unless the wallet is imported with --since file.`
            : '';
        const next = `Next, "quorate sync" finds its coins.${scan}`;
        return showWallet(
          wallet,
          paragraphs(listed('Also taken from the file', wallet.taken), listed('Not taken', wallet.left), next),
        );
      }),
    );
}
