import type { Task } from '../../task';
import { perBranch, type WalletWatch, type WatchedWallet } from '../../watch';
import { activeBlocks } from '../blocks';
import type { Connection } from '../connection';
import { oldCoins } from '../old-coins';
import { gapOf, SLACK } from '../scripts';
import { readCoverage } from './coverage';
import { listSince, walletTransactions } from './listing';
import { coverageOf, scanWatchWallet } from './scan';
import { openWatchWallet } from './wallet';

/** Follows a wallet through a watch-only wallet in the node. */
export async function watchByWallet(node: Connection, ours: WatchedWallet, task: Task): Promise<WalletWatch> {
  const { wallet } = ours;
  const watch = await openWatchWallet(node, wallet, task);
  // The node watches further by itself as addresses are used, so this is read afresh.
  const reach: WalletWatch['reach'] = async () => (await readCoverage(watch, wallet)).watched;
  return {
    gap: gapOf(ours),
    async coverage() {
      const { mark, watched } = await readCoverage(watch, wallet);
      return mark?.next === null ? coverageOf(mark, watched) : null;
    },
    scan: (needs, scanTask) => scanWatchWallet(watch, ours, needs, scanTask),
    async list(cursor, pending) {
      // The node watches a set distance past the last address in use, so its range tells roughly how many are.
      const watched = cursor === null ? await reach() : null;
      const inUse = watched && perBranch((branch) => watched[branch] - gapOf(ours) - SLACK);
      // Listing a long wallet keeps the node busy for about as long as deriving its scripts keeps us.
      const [listing] = await Promise.all([listSince(watch, cursor, pending), inUse && ours.scripts(inUse)]);
      return listing;
    },
    reach,
    bytesOf: (sightings) =>
      walletTransactions(
        watch,
        sightings.map(({ txid }) => txid),
      ),
    activeBlocks: (blocks) => activeBlocks(node, blocks),
    oldCoins: oldCoins(node, ours),
  };
}
