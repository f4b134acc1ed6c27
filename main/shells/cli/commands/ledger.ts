import type { Command } from 'commander';
import { keyExpression, type ScriptType } from '../../../../shared/policy';
import { action, command, scriptTypeOption, storeAction, wholeNumber } from '../command';
import type { Output } from '../context';
import { facts, listing } from '../text';

interface AccountOptions {
  script: ScriptType;
  account: number;
}

interface DeviceOptions {
  signer?: string;
  fingerprint?: string;
}

const withAccount = (parent: Command): Command =>
  parent.addOption(scriptTypeOption()).option('--account <number>', 'the account on the device', wholeNumber, 0);

const withIndex = (parent: Command): Command =>
  parent.option('--index <number>', 'which receiving address', wholeNumber, 0);

const confirmed = (json: { address: string }): Output => ({ json, text: `The device agrees: ${json.address}` });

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

  command(ledger, 'register <wallet>', 'Have it learn a wallet, once', 'ledger register vault').action(
    storeAction(async (cli, wallet: string) => {
      const json = await cli.call('ledger.register', { wallet });
      return { json, text: `Registered on the Ledger ${json.fingerprint}.` };
    }),
  );

  withIndex(
    command(ledger, 'address <wallet>', 'Show an address on it, and compare', 'ledger address vault --index 0'),
  ).action(
    storeAction(async (cli, wallet: string, { index }: { index: number }) =>
      confirmed(await cli.call('ledger.address', { wallet, index })),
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

export function addDeviceCommands(program: Command): void {
  const device = command(program, 'device', 'Use other USB devices, through HWI or a like command', 'device use hwi');
  const withCommand = (parent: Command): Command =>
    parent.option('--signer <command>', 'the command; by default, the one that "device use" kept');
  const withDevice = (parent: Command): Command =>
    withCommand(parent).option('--fingerprint <hex>', 'which of its devices, if it sees several');

  command(
    device,
    'use [command]',
    'Keep a signer command, for the window too; with none, forget it',
    'device use hwi',
  ).action(
    storeAction(async (cli, typed: string | undefined) => {
      const json = await cli.call('external.choose', { command: typed ?? null });
      return { json, text: json.command ? `The signer command is now: ${json.command}` : 'Forgotten.' };
    }),
  );

  withCommand(command(device, 'list', 'List the devices that the command sees', 'device list --signer hwi')).action(
    action(async (cli, { signer }: DeviceOptions) => {
      const json = await cli.call('external.list', { command: signer });
      const rows = json.devices.map(({ fingerprint, model, problem }) => [
        fingerprint ?? '',
        model,
        problem ?? 'Ready',
      ]);
      return { json, text: listing(['Fingerprint', 'Model', 'State'], rows, 'No device is connected.') };
    }),
  );

  withAccount(
    withDevice(command(device, 'key', "Read a device's public key", 'device key --json > trezor.json')),
  ).action(
    action(async (cli, { signer, fingerprint, script, account }: DeviceOptions & AccountOptions) => {
      const json = await cli.call('external.key', { command: signer, fingerprint, scriptType: script, account });
      return { json, text: keyExpression(json) };
    }),
  );

  withIndex(
    withDevice(command(device, 'address <wallet>', 'Show an address on it, and compare', 'device address vault')),
  ).action(
    storeAction(async (cli, wallet: string, { signer, fingerprint, index }: DeviceOptions & { index: number }) =>
      confirmed(await cli.call('external.address', { command: signer, fingerprint, wallet, index })),
    ),
  );
}
