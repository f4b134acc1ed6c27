import type { Command } from 'commander';
import { WALLET_FORMATS, type WalletFormat } from '../../../../shared/api/files';
import { choice, command, storeAction, usageError, wholeNumber } from '../command';
import { listing, paragraphs } from '../text';
import { pathsText, showWallet } from '../wallet-text';
import { addSetupCommands } from './setup';
import { addWalletUpkeepCommands } from './upkeep';

interface CosignerOptions {
  name?: string;
  device?: string;
  confirmed?: boolean;
  fingerprint?: string;
  path?: string;
}

export function addWalletCommands(program: Command): void {
  const group = command(program, 'wallet', 'Set up, list and export wallets', 'wallet list');
  addSetupCommands(group);
  addWalletUpkeepCommands(group);

  command(group, 'list', 'List the wallets', 'wallet list').action(
    storeAction(async (cli) => {
      const json = await cli.call('wallet.list', {});
      const rows = json.wallets.map(({ name, summary, scriptType, shortId }) => [name, summary, scriptType, shortId]);
      return {
        json,
        text: listing(
          ['Name', 'Policy', 'Script', 'Wallet id'],
          rows,
          'There are no wallets. Use "quorate wallet create" or "quorate wallet import".',
        ),
      };
    }),
  );

  command(group, 'show <wallet>', "Show a wallet's policy, cosigners and first address", 'wallet show family').action(
    storeAction(async (cli, wallet: string) => showWallet(await cli.call('wallet.get', { wallet }))),
  );

  command(group, 'paths <wallet>', 'List who can spend, and from when', 'wallet paths family').action(
    storeAction(async (cli, wallet: string) => {
      const { paths } = await cli.call('wallet.get', { wallet });
      return { json: { paths }, text: pathsText(paths) };
    }),
  );

  command(
    group,
    'export <wallet>',
    'Write the wallet for a device or another program',
    'wallet export family --format coldcard --out family.txt',
  )
    .addOption(choice('--format <format>', 'the kind of file', WALLET_FORMATS).makeOptionMandatory())
    .requiredOption('--out <file>', 'where to write it; - is standard output')
    .action(
      storeAction(async (cli, wallet: string, { format, out }: { format: WalletFormat; out: string }) =>
        cli.save(out, (await cli.call('file.exportWallet', { wallet, format })).bytes, 'the wallet'),
      ),
    );

  command(
    group,
    'kit <wallet>',
    'Write the recovery kit: a page to print, with no secret in it',
    'wallet kit family --out kit.html',
  )
    .requiredOption('--out <file>', 'where to write it')
    .action(
      storeAction(async (cli, wallet: string, { out }: { out: string }) =>
        cli.save(out, (await cli.call('file.recoveryKit', { wallet })).bytes, 'the recovery kit'),
      ),
    );

  command(
    group,
    'cosigner <wallet>',
    'Name a cosigner, record that it has confirmed the first address, or repair its origin',
    'wallet cosigner family 0 --name Home --confirmed',
  )
    .argument('<number>', 'as "wallet show" lists it', wholeNumber)
    .option('--name <name>', 'what to call it')
    .option('--device <id>', 'such as coldcard-q, seedsigner or ledger')
    .option('--confirmed', 'its device showed the same first address')
    .option('--fingerprint <hex>', 'its master fingerprint, with --path')
    .option('--path <path>', "its account's path, with --fingerprint")
    .action(
      storeAction(async (cli, wallet: string, keyIndex: number, { fingerprint, path, ...rest }: CosignerOptions) => {
        if (!fingerprint !== !path) throw usageError('--fingerprint and --path go together');
        const origin = fingerprint && path ? { fingerprint, path } : undefined;
        return showWallet(await cli.call('wallet.updateCosigner', { wallet, keyIndex, origin, ...rest }));
      }),
    );

  command(group, 'rename <wallet> <name>', 'Rename a wallet', 'wallet rename family savings').action(
    storeAction(async (cli, wallet: string, name: string) =>
      showWallet(await cli.call('wallet.update', { wallet, name })),
    ),
  );

  command(
    group,
    'delete <wallet>',
    'Forget a wallet, with its labels and payments; its coins stay on the chain',
    'wallet delete family --yes',
  )
    .requiredOption('--yes', 'its descriptor is saved elsewhere')
    .action(
      storeAction(async (cli, wallet: string) => {
        const { descriptor } = await cli.call('wallet.get', { wallet });
        await cli.call('wallet.delete', { wallet });
        return { json: { descriptor }, text: paragraphs('Deleted. This descriptor brings it back:', descriptor) };
      }),
    );
}
