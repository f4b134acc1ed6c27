import type { Command } from 'commander';
import { deviceById } from '../../../../shared/devices';
import { keyExpression } from '../../../../shared/policy';
import { textBytes } from '../../../../shared/text';
import { action, command, storeAction, usageError } from '../command';
import { type AccountOptions, compared, deviceOption, withAccount, withIndex } from '../device-options';
import { listing } from '../text';

interface DeviceOptions {
  signer?: string;
  fingerprint?: string;
}

export function addDeviceCommands(program: Command): void {
  const device = command(
    program,
    'device',
    'Enrol a device, or use one by USB through HWI or a like command',
    'device use hwi',
  );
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
      const rows = json.devices.map(({ fingerprint, model, problem, warning }) => [
        fingerprint ?? '',
        model,
        problem ?? warning ?? 'Ready',
      ]);
      return { json, text: listing(['Fingerprint', 'Model', 'State'], rows, 'No device is connected.') };
    }),
  );

  command(
    device,
    'enrol <wallet>',
    'Write what a device needs to learn a wallet',
    'device enrol vault --device jade --out -',
  )
    .addOption(deviceOption('the device').makeOptionMandatory())
    .option('--frames', 'the frames of its QR code, one to a line, in place of a file')
    .requiredOption('--out <file>', 'where to write it; - is standard output')
    .action(
      storeAction(async (cli, wallet: string, options: { device: string; frames?: boolean; out: string }) => {
        const { file, qr } = await cli.call('file.enrolment', { wallet, device: options.device });
        if (!options.frames) return cli.save(options.out, file.bytes, 'the wallet');
        if (!qr) throw usageError('this device has no camera');
        const { encodeFrames } = await import('../../../../shared/qr/encode');
        const frames = encodeFrames(qr.bytes, {
          protocol: qr.protocol,
          kind: 'text',
          device: deviceById(options.device),
        });
        return cli.save(options.out, textBytes(`${frames.join('\n')}\n`), 'the wallet');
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
      compared(cli, wallet, cli.call('external.address', { command: signer, fingerprint, wallet, index })),
    ),
  );
}
