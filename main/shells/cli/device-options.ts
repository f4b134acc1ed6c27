import type { Command, Option } from 'commander';
import { ALL_DEVICES } from '../../../shared/devices';
import { hasCode, QuorateError, reworded } from '../../../shared/errors';
import type { ScriptType } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { choice, scriptTypeOption, wholeNumber } from './command';
import type { Cli, Output } from './context';
import { ask, canPrompt } from './prompt';

export interface AccountOptions {
  script: ScriptType;
  account: number;
}

export const withAccount = (parent: Command): Command =>
  parent.addOption(scriptTypeOption()).option('--account <number>', 'the account on the device', wholeNumber, 0);

export const withIndex = (parent: Command): Command =>
  parent.option('--index <number>', 'which receiving address', wholeNumber, 0);

export const deviceOption = (description: string): Option =>
  choice(
    '--device <id>',
    description,
    ALL_DEVICES.map(({ id }) => id),
  );

export async function agrees(question: string): Promise<boolean> {
  return /^y(es)?$/i.test(await ask(`${plainText(question)} [y/N] `));
}

/** Waits for a device to show an address. If it is rejected there, this finds out whether that was for differing. */
export async function compared(cli: Cli, wallet: string, showing: Promise<{ address: string }>): Promise<Output> {
  try {
    const json = await showing;
    return { json, text: `The device agrees: ${json.address}` };
  } catch (error) {
    if (!hasCode(error, 'ledger-rejected', 'signer-rejected')) throw error;
    const { keyIndex, index } = error.details ?? {};
    if (typeof keyIndex !== 'number' || typeof index !== 'number') throw error;
    if (!canPrompt()) {
      const record = `quorate dispute raise "${plainText(wallet)}" ${keyIndex} --index ${index}`;
      throw reworded(error, `${error.message} If so, send no money to this wallet, and record it: ${record}`);
    }
    if (!(await agrees(error.message))) throw reworded(error, 'The address is not confirmed. You can try again.');
    await cli.call('dispute.raise', { wallet, keyIndex, index });
    throw new QuorateError(
      'address-mismatch',
      'Do not send money to this wallet: a key may have been swapped. Quorate warns until "dispute clear" explains it.',
    );
  }
}
