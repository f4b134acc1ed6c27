import { type Command, InvalidArgumentError, Option } from 'commander';
import type { AmountOptions } from '../../../shared/amounts';
import { SCRIPT_TYPES } from '../../../shared/policy';
import { Cli, type GlobalOptions, type Output } from './context';

type Work<Args extends unknown[]> = (cli: Cli, ...args: Args) => Promise<Output>;
type Action = (this: Command, ...args: unknown[]) => Promise<void>;

/** Adds a command, with the example that its `--help` shows. */
export function command(parent: Command, usage: string, summary: string, ...examples: string[]): Command {
  const lines = examples.map((example) => `  quorate ${example}`);
  return parent
    .command(usage)
    .description(summary)
    .addHelpText('after', `\nExample:\n${lines.join('\n')}`);
}

/** An action that needs no open store. `work` gets the command's arguments, then its options. */
export function action<Args extends unknown[]>(work: Work<Args>, shell: 'cli' | 'browser' = 'cli'): Action {
  return async function (...args) {
    const cli = new Cli(this.optsWithGlobals<GlobalOptions>(), shell);
    try {
      cli.print(await work(cli, ...(args as Args)));
    } finally {
      await cli.application.close();
    }
  };
}

/** An action on the unlocked store. */
export function storeAction<Args extends unknown[]>(work: Work<Args>): Action {
  return action(async (cli, ...args: Args) => {
    await cli.unlock();
    return work(cli, ...args);
  });
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export const scriptTypeOption = (): Option =>
  choice('--script <type>', 'the script type', SCRIPT_TYPES).default('p2wsh');

/** Wrong usage, found after the arguments were parsed. */
export function usageError(message: string): InvalidArgumentError {
  return new InvalidArgumentError(message);
}

/** On the command line `1.250btc` has one meaning, as in every script. `1,250btc` and `1.250sat` are still refused. */
export function amountOptions(text: string): AmountOptions {
  return /^\d+\.\d+\s*(btc|sat(oshi)?s?)$/i.test(text) ? { decimalMark: '.' } : {};
}
