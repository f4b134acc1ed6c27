import { once } from 'node:events';
import type { Command } from 'commander';
import type { Finding } from '../../../../shared/findings';
import { readInput } from '../../input';
import { action, command, storeAction, usageError, wholeNumber } from '../command';
import type { Cli } from '../context';
import { readNewPassword, readPassword } from '../password';
import { findingsText } from '../text';

async function ratePassword(cli: Cli, password: string): Promise<Finding[]> {
  return (await cli.call('session.ratePassword', { password })).findings;
}

function warn(findings: Finding[]): void {
  if (findings.length > 0) console.error(`${findingsText(findings)}\nChange it with "quorate password".`);
}

export function addStoreCommands(program: Command): void {
  command(program, 'init', 'Create the encrypted store', 'init --network signet').action(
    action(async (cli) => {
      const password = await readNewPassword(cli.passwordSource);
      const [{ network, folder }, findings] = await Promise.all([
        cli.call('session.create', { password }),
        ratePassword(cli, password),
      ]);
      warn(findings);
      return { json: { network, folder, findings }, text: `Created the ${network} store in ${folder}` };
    }),
  );

  command(program, 'password', "Change the store's password", 'password --new-password-file new.txt')
    .option('--new-password-file <file>', 'a file that holds the new one; or set QUORATE_NEW_PASSWORD')
    .action(
      action(async (cli, { newPasswordFile }: { newPasswordFile?: string }) => {
        const current = await readPassword(cli.passwordSource, 'Current password: ');
        await cli.call('session.unlock', { password: current });
        const next = await readNewPassword({
          variable: 'QUORATE_NEW_PASSWORD',
          file: newPasswordFile,
          flag: '--new-password-file',
        });
        const [, findings] = await Promise.all([
          cli.call('session.changePassword', { current, next }),
          ratePassword(cli, next),
        ]);
        warn(findings);
        return { json: { findings }, text: 'Changed. Earlier backups still open with the old password.' };
      }),
    );

  command(program, 'idle-lock', 'Set how long the window may stand idle before it locks', 'idle-lock 5')
    .argument('<minutes>', '0 means never', wholeNumber)
    .action(
      storeAction(async (cli, minutes: number) => {
        const { idleLockMinutes } = await cli.call('session.setIdleLock', { minutes });
        return {
          json: { idleLockMinutes },
          text: minutes === 0 ? 'The window never locks by itself.' : `The window locks after ${minutes} min idle.`,
        };
      }),
    );

  command(
    program,
    'backup <file>',
    'Write an encrypted copy of the whole store, to a new file',
    'backup family.backup',
  ).action(
    storeAction(async (cli, file: string) =>
      cli.save(file, (await cli.call('session.backup', {})).bytes, 'the backup', { overwrite: false }),
    ),
  );

  command(
    program,
    'restore <file>',
    'Make the store from a backup; an existing one is never replaced',
    'restore family.backup',
  ).action(
    action(async (cli, file: string) => {
      const content = await readInput(file, null);
      const password = await readPassword(cli.passwordSource, "The backup's password: ");
      const { network, folder } = await cli.call('session.restore', { content, password });
      return { json: { network, folder }, text: `Restored the ${network} store in ${folder}` };
    }),
  );

  command(program, 'serve', "Show Quorate's window in a browser on this computer", 'serve --port 8740')
    .option('--port <number>', 'by default, any free one', wholeNumber)
    .action(
      action(async (cli, { port = 0 }: { port?: number }) => {
        if (port > 65535) throw usageError('a port is at most 65535');
        await (await import('../../settle')).settleIn();
        const { serve } = await import('../../browser/server');
        const { url, close } = await serve(cli.application, port);
        cli.print({
          json: { url },
          text: `Open this address in a browser on this computer. Ctrl-C stops Quorate.\n${url}`,
        });
        if (!cli.signal.aborted) await once(cli.signal, 'abort');
        close();
        return null;
      }, 'browser'),
    );
}
