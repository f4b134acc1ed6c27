import type { Command } from 'commander';
import type { ScriptType } from '../../../shared/policy';
import { scriptTypeOption, wholeNumber } from './command';
import type { Output } from './context';

export interface AccountOptions {
  script: ScriptType;
  account: number;
}

export const withAccount = (parent: Command): Command =>
  parent.addOption(scriptTypeOption()).option('--account <number>', 'the account on the device', wholeNumber, 0);

export const withIndex = (parent: Command): Command =>
  parent.option('--index <number>', 'which receiving address', wholeNumber, 0);

export const confirmed = (json: { address: string }): Output => ({ json, text: `The device agrees: ${json.address}` });
