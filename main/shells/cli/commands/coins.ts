import type { Command } from 'commander';
import { formatBtc } from '../../../../shared/amounts';
import type { InputOf } from '../../../../shared/api';
import type { CoinView } from '../../../../shared/api/coins';
import { choice, command, storeAction } from '../command';
import { listing } from '../text';

function coinNotes({ frozen, immature, reused, heldBy, recovery }: CoinView): string {
  const opens = recovery && (recovery.inBlocks === 0 ? 'recovery open' : `recovery in ${recovery.inBlocks} blocks`);
  return [frozen && 'frozen', immature && 'immature', reused && 'reused address', heldBy && `held by ${heldBy}`, opens]
    .filter(Boolean)
    .join(', ');
}

export function addCoinCommands(program: Command): void {
  command(program, 'coins <wallet>', 'List the coins as of the last sync', 'coins family --sort amount --descending')
    .option('--search <text>', 'only those whose label, address or outpoint holds this')
    .addOption(choice('--sort <by>', 'the order', ['age', 'amount', 'label']))
    .option('--descending', 'reverse the order')
    .action(
      storeAction(async (cli, wallet: string, options: Omit<InputOf<'coin.list'>, 'wallet'>) => {
        const json = await cli.call('coin.list', { ...options, wallet });
        const rows = (): (string | number)[][] =>
          json.coins.map((coin) => [
            coin.outpoint,
            formatBtc(coin.sats),
            coin.confirmations,
            coin.label,
            coinNotes(coin),
          ]);
        return {
          json,
          text: () =>
            listing(
              ['Coin', 'Amount', 'Confirmations', 'Label', ''],
              rows(),
              'No coins. "quorate receive" gives an address to pay, and "quorate sync" finds the payment.',
            ),
        };
      }),
    );

  for (const [verb, frozen, summary] of [
    ['freeze', true, 'Keep coins out of new payments'],
    ['unfreeze', false, 'Let frozen coins be spent again'],
  ] as const) {
    command(program, `${verb} <wallet> <outpoint...>`, summary, `${verb} family TXID:0`).action(
      storeAction(async (cli, wallet: string, coins: string[]) => ({
        json: await cli.call('coin.freeze', { wallet, coins, frozen }),
        text: frozen ? 'Frozen.' : 'Unfrozen.',
      })),
    );
  }
}
