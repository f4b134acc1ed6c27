import type { Command } from 'commander';
import { hasCode, reworded } from '../../../../shared/errors';
import { keyExpression } from '../../../../shared/policy';
import { action, command, storeAction } from '../command';
import { type AccountOptions, agrees, compared, withAccount, withIndex } from '../device-options';
import { canPrompt } from '../prompt';
import { facts } from '../text';

export function addLedgerCommands(program: Command): void {
  const ledger = command(program, 'ledger', 'Use a Ledger over USB', 'ledger key');

  command(ledger, 'status', 'Say whether a Ledger is plugged in', 'ledger status').action(
    action(async (cli) => {
      const json = await cli.call('ledger.status', {});
      return {
        json,
        text: json.model ? `${json.model} is connected.` : (json.problem?.message ?? 'No Ledger is connected.'),
      };
    }),
  );

  withAccount(
    command(ledger, 'key', 'Read its public key, for "wallet create"', 'ledger key --json > ledger.json'),
  ).action(
    action(async (cli, { script, account }: AccountOptions) => {
      const json = await cli.call('ledger.key', { scriptType: script, account });
      return { json, text: keyExpression(json) };
    }),
  );

  command(ledger, 'register <wallet>', 'Have it learn a wallet, once', 'ledger register vault')
    .option('--several-keys', "go on though this one Ledger holds several of the wallet's keys")
    .action(
      storeAction(async (cli, wallet: string, { severalKeys }: { severalKeys?: boolean }) => {
        const json = await cli.call('ledger.register', { wallet, severalKeys }).catch(async (error) => {
          if (!hasCode(error, 'ledger-several-cosigners')) throw error;
          if (!canPrompt()) throw reworded(error, `${error.message} To register it all the same, add --several-keys.`);
          if (!(await agrees(`${error.message} Register it all the same?`))) throw error;
          return cli.call('ledger.register', { wallet, severalKeys: true });
        });
        return { json, text: `Registered on the Ledger ${json.fingerprint}.` };
      }),
    );

  withIndex(
    command(ledger, 'address <wallet>', 'Show an address on it, and compare', 'ledger address vault --index 0'),
  ).action(
    storeAction(async (cli, wallet: string, { index }: { index: number }) =>
      compared(cli, wallet, cli.call('ledger.address', { wallet, index })),
    ),
  );

  command(
    ledger,
    'message <wallet> <text>',
    "Sign a message with its cosigner's key",
    'ledger message vault "Still mine"',
  ).action(
    storeAction(async (cli, wallet: string, message: string) => {
      const json = await cli.call('ledger.signMessage', { wallet, message });
      return { json, text: facts({ Signature: json.signature, 'Verify with': json.address, Path: json.path }) };
    }),
  );
}
