import type { Command } from 'commander';
import { usageError } from './command';

export interface SignerOptions {
  key?: string[];
  ledger?: boolean;
  signer?: string;
  fingerprint?: string;
}

export const withSignerOptions = (sign: Command): Command =>
  sign
    .option(
      '--key <name>',
      'a software key in the store; repeat it for several',
      (name: string, earlier: string[] = []) => [...earlier, name],
    )
    .option('--ledger', 'the Ledger that is plugged in')
    .option('--signer <command>', "a command that speaks Bitcoin Core's external signer protocol, such as hwi")
    .option('--fingerprint <hex>', 'which of its devices, if it sees several')
    .hook('preAction', (parsed) => {
      const { key, ledger, signer } = parsed.opts<SignerOptions>();
      if ([key, ledger, signer].filter(Boolean).length !== 1)
        throw usageError('give one of --key, --ledger and --signer');
    });
