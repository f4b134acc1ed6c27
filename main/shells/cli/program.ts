import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { type ErrorReport, reportOf } from '../../../shared/errors';
import { NETWORKS } from '../../../shared/networks';
import { plainLines } from '../../../shared/text';
import { choice } from './command';
import { addBsmsCommands } from './commands/bsms';
import { addChainCommands } from './commands/chain';
import { addCoinCommands } from './commands/coins';
import { addDailyCommands } from './commands/daily';
import { addDeviceCommands } from './commands/devices';
import { addDisputeCommands } from './commands/disputes';
import { addStorelessCommands } from './commands/files';
import { addKeyCommands } from './commands/keys';
import { addLabelCommands } from './commands/labels';
import { addLedgerCommands } from './commands/ledger';
import { addNodeCommands } from './commands/node';
import { addPayjoinCommands } from './commands/payjoin';
import { addPaymentCommands } from './commands/payments';
import { addProofCommands } from './commands/proofs';
import { addRemoteCommands } from './commands/remote';
import { addSignerCommand } from './commands/signer';
import { addStoreCommands } from './commands/store';
import { addWalletCommands } from './commands/wallets';

/** In the order that `--help` lists them. */
const GROUPS = [
  addStorelessCommands,
  addStoreCommands,
  addNodeCommands,
  addKeyCommands,
  addWalletCommands,
  addBsmsCommands,
  addChainCommands,
  addCoinCommands,
  addLabelCommands,
  addDailyCommands,
  addPaymentCommands,
  addPayjoinCommands,
  addRemoteCommands,
  addProofCommands,
  addLedgerCommands,
  addDeviceCommands,
  addDisputeCommands,
  addSignerCommand,
];

export function buildProgram(): Command {
  const program = new Command('quorate')
    .description(
      'Set up a Bitcoin multisig wallet, watch it through your own node, and carry payments to its cosigners.',
    )
    .version(version, '--version')
    .option('--json', 'print one JSON document')
    .addOption(choice('--network <name>', 'overrides BITCOIN_NETWORK; mainnet by default', NETWORKS))
    .option('--password-file <file>', "a file that holds the store's password")
    .option('--verbose', 'show the stack trace of a failure')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride()
    .addHelpText('after', '\nExample:\n  quorate demo');
  for (const addGroup of GROUPS) addGroup(program);
  return program;
}

/** Commander quotes what it could not place, which may be a private key or a seed word. */
function usageReport({ code, message }: CommanderError): ErrorReport {
  const words = code === 'commander.help' ? 'a command is needed' : message.replace(/^error: /, '');
  const safe = words.replace(/[0-9A-Za-z]{50,}|'(\w+ ){11,}\w+'/g, '…').replace(/\.?$/, '.');
  return { code: 'usage', message: `Wrong usage: ${safe} Add --help to see what the command takes.` };
}

export async function run(args: string[]): Promise<void> {
  process.umask(0o077);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // The reader, such as `head`, has seen enough.
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await buildProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return;
    const report = error instanceof CommanderError ? usageReport(error) : reportOf(error);
    if (args.includes('--json')) console.log(JSON.stringify({ error: report }, null, 2));
    else console.error(plainLines(`${report.message} [${report.code}]`));
    if (args.includes('--verbose')) console.error(plainLines(inspect(error, { depth: 0 })));
    process.exitCode = error instanceof CommanderError ? 2 : 1;
  }
}
