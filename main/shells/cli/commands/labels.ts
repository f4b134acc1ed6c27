import type { Command } from 'commander';
import { namingFile, readInput } from '../../input';
import { command, storeAction } from '../command';

function typeOf(ref: string): 'tx' | 'output' | 'addr' {
  if (/^[0-9a-f]{64}$/i.test(ref)) return 'tx';
  return ref.includes(':') ? 'output' : 'addr';
}

export function addLabelCommands(program: Command): void {
  const group = command(
    program,
    'labels',
    'Set, import and export labels (BIP-329)',
    'labels export family --out labels.jsonl',
  );

  command(
    group,
    'set <wallet> <ref> <label>',
    'Label a txid, an outpoint or an address; an empty label removes it',
    'labels set family TXID:0 "From the sale"',
  ).action(
    storeAction(async (cli, wallet: string, ref: string, label: string) => ({
      json: await cli.call('label.set', { wallet, type: typeOf(ref), ref, label }),
      text: 'Stored.',
    })),
  );

  command(
    group,
    'import <wallet> <file>',
    'Take labels from a BIP-329 file, or from Electrum, Specter or Liana',
    'labels import family labels.jsonl',
  ).action(
    storeAction(async (cli, wallet: string, file: string) => {
      const json = await cli
        .call('label.import', { wallet, content: await readInput(file, 'table') })
        .catch(namingFile(file));
      cli.warn(json.notes);
      return { json, text: `Records imported: ${json.imported}` };
    }),
  );

  command(group, 'export <wallet>', 'Write all labels to a file', 'labels export family --out labels.jsonl')
    .requiredOption('--out <file>', 'where to write them; - is standard output')
    .action(
      storeAction(async (cli, wallet: string, { out }: { out: string }) =>
        cli.save(out, (await cli.call('label.export', { wallet })).bytes, 'the labels'),
      ),
    );
}
