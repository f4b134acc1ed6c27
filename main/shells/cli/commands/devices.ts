import type { Command } from 'commander';
import { keyExpression } from '../../../../shared/policy';
import { action, command, storeAction } from '../command';
import { type AccountOptions, confirmed, withAccount, withIndex } from '../device-options';
import { listing } from '../text';

interface DeviceOptions {
  signer?: string;
  fingerprint?: string;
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
