import type { Command } from 'commander';
import type { RemoteSetup } from '../../../../shared/api/remote';
import type { ScriptType } from '../../../../shared/policy';
import { namingFile, readInput } from '../../input';
import { command, scriptTypeOption, storeAction, wholeNumber } from '../command';
import type { Output } from '../context';
import { setupText } from '../remote-text';
import { showWallet } from '../wallet-text';

const showSetup = (setup: RemoteSetup): Output => ({ json: setup, text: setupText(setup) });

export function addRemoteSetupCommands(group: Command): void {
  command(
    group,
    'setup <name>',
    'Start a wallet to which each person adds a key',
    'remote setup family --threshold 2 --keys 3',
  )
    .requiredOption('--threshold <m>', 'how many must sign', wholeNumber)
    .requiredOption('--keys <n>', 'how many keys there are', wholeNumber)
    .addOption(scriptTypeOption())
    .action(
      storeAction(
        async (
          cli,
          name: string,
          { threshold, keys, script }: { threshold: number; keys: number; script: ScriptType },
        ) => showSetup(await cli.call('remote.startSetup', { name, threshold, keyCount: keys, scriptType: script })),
      ),
    );

  command(group, 'key <setup> <file>', 'Add your public key to a set-up', 'remote key family coldcard.json')
    .option('--name <name>', 'what to call the key')
    .action(
      storeAction(async (cli, setup: string, file: string, { name }: { name?: string }) => {
        const key = await readInput(file, 'walletFile');
        return showSetup(await cli.call('remote.addKey', { setup, key, name }).catch(namingFile(file)));
      }),
    );

  command(
    group,
    'confirm <setup> <address>',
    'Make the wallet, given the first address that the others read to you',
    'remote confirm family ADDRESS',
  ).action(
    storeAction(async (cli, setup: string, firstAddress: string) => {
      const { walletId } = await cli.call('remote.confirmSetup', { setup, firstAddress });
      const advice =
        'Save the descriptor with your key, and compare the first address on your device before you pay in.';
      return showWallet(await cli.call('wallet.get', { wallet: walletId }), advice);
    }),
  );

  command(group, 'abandon <setup>', 'Give up a set-up', 'remote abandon family').action(
    storeAction(async (cli, setup: string) => ({
      json: await cli.call('remote.abandonSetup', { setup }),
      text: 'Given up.',
    })),
  );
}
