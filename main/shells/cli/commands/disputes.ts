import type { Command } from 'commander';
import type { Dispute } from '../../../../shared/api/disputes';
import { isoDay } from '../../../../shared/words';
import { command, storeAction, wholeNumber } from '../command';
import type { Output } from '../context';
import { withIndex } from '../device-options';
import { listing } from '../text';

function showDisputes(json: { disputes: Dispute[] }): Output {
  const rows = json.disputes.map(({ raisedAt, keyIndex, index, cleared }) => [
    isoDay(raisedAt),
    keyIndex,
    index,
    cleared ? `cleared: ${cleared.explanation}` : 'OPEN: send no money to this wallet',
  ]);
  return {
    json,
    text: listing(['Raised', 'Cosigner', 'Address', 'State'], rows, 'No device has disputed an address.'),
  };
}

export function addDisputeCommands(program: Command): void {
  const group = command(
    program,
    'dispute',
    'Record that a device showed a different address',
    'dispute raise family 0',
  );
  const ofCosigner = (parent: Command): Command =>
    parent.argument('<cosigner>', 'as "wallet show" lists it', wholeNumber);

  withIndex(
    ofCosigner(command(group, 'raise <wallet>', 'Warn until it is explained', 'dispute raise family 0 --index 4')),
  ).action(
    storeAction(async (cli, wallet: string, keyIndex: number, { index }: { index: number }) =>
      showDisputes(await cli.call('dispute.raise', { wallet, keyIndex, index })),
    ),
  );

  command(group, 'list <wallet>', 'List them, open and cleared', 'dispute list family').action(
    storeAction(async (cli, wallet: string) => showDisputes(await cli.call('dispute.list', { wallet }))),
  );

  ofCosigner(
    command(group, 'clear <wallet>', 'End the warning', 'dispute clear family 0 --because "Wrong wallet open"'),
  )
    .requiredOption('--because <text>', 'why the addresses differed')
    .action(
      storeAction(async (cli, wallet: string, keyIndex: number, { because }: { because: string }) =>
        showDisputes(await cli.call('dispute.clear', { wallet, keyIndex, explanation: because })),
      ),
    );
}
