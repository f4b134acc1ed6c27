import type { Command } from 'commander';
import { parsePrice } from '../../../../shared/amounts';
import type { Price } from '../../../../shared/api/daily';
import { utcMinute } from '../../../../shared/words';
import { command, storeAction, usageError } from '../command';
import type { Output } from '../context';
import { findingsText, listing, paragraphs } from '../text';

function showPrice(price: Price): Output {
  const { currency, perBtc, at, source, problem } = price;
  const rate = at && `1 BTC was ${perBtc} ${currency} at ${utcMinute(at)}, ${source ? `by ${source}` : 'as typed in'}.`;
  return { json: price, text: paragraphs(rate || 'No price is set.', problem?.message ?? null) };
}

export function addDailyCommands(program: Command): void {
  const group = command(program, 'contact', 'Keep an address book, whose names the review shows', 'contact list');
  command(group, 'list', 'List the address book', 'contact list').action(
    storeAction(async (cli) => {
      const json = await cli.call('contact.list', {});
      const rows = json.contacts.map(({ name, address }) => [name, address]);
      return { json, text: listing(['Name', 'Address'], rows, 'It is empty. Use "quorate contact add".') };
    }),
  );
  command(group, 'add <name> <address>', 'Name an address', 'contact add Landlord ADDRESS').action(
    storeAction(async (cli, name: string, address: string) => {
      const json = await cli.call('contact.save', { name, address });
      return { json, text: paragraphs('Added.', findingsText(json.findings)) };
    }),
  );
  command(group, 'delete <address>', 'Take an address out', 'contact delete ADDRESS').action(
    storeAction(async (cli, address: string) => ({
      json: await cli.call('contact.delete', { address }),
      text: 'Deleted.',
    })),
  );

  command(program, 'price [currency]', 'Show or set the price that the window shows', 'price EUR --rate 61000')
    .option('--rate <price>', 'of one bitcoin')
    .option('--source <url>', 'a site that runs mempool, asked through the proxy')
    .option('--off', 'show no prices')
    .action(
      storeAction(
        async (cli, currency: string | undefined, options: { rate?: string; source?: string; off?: true }) => {
          const { rate, source, off } = options;
          const given = [rate, source, off].filter(Boolean).length;
          if (given > 1 || (currency && given === 0)) throw usageError('give one of --rate, --source and --off');
          if (given === 0) return showPrice(await cli.call('price.get', {}));
          return showPrice(
            await cli.call('price.set', { currency, source, perBtc: rate ? parsePrice(rate) : undefined }),
          );
        },
      ),
    );
}
