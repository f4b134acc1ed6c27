import type { Task } from '../../task';
import { type LastIndexes, perBranch, type WalletWatch, type WatchedWallet } from '../../watch';
import { activeBlocks } from '../blocks';
import type { Connection } from '../connection';
import { oldCoins } from '../old-coins';
import { gapOf, SLACK } from '../scripts';
import { readCoverage } from './coverage';
import { listSince } from './listing';
import { coverageOf, scanWatchWallet } from './scan';
import { crowdedBlocks, walletTransactions } from './transactions';
import { openWatchWallet } from './wallet';

/** Follows a wallet through a watch-only wallet in the node. */
export async function watchByWallet(node: Connection, ours: WatchedWallet, task: Task): Promise<WalletWatch> {
  const { wallet } = ours;
  const watch = await openWatchWallet(node, wallet, task);
  // The node watches further by itself as addresses are used, so this is read afresh.
  const reach: WalletWatch['reach'] = async () => (await readCoverage(watch, wallet)).watched;
  // The node watches a set distance past the last address in use, so its range tells roughly how many are.
  const expectInUse = (watched: LastIndexes): Promise<void> =>
    ours.expectScripts(perBranch((branch) => watched[branch] - gapOf(ours) - SLACK));
  let crowded = new Map<string, number>();
  return {
    gap: gapOf(ours),
    async coverage() {
      const { mark, watched } = await readCoverage(watch, wallet);
      if (mark?.next !== null) return null;
      if (!ours.last) await expectInUse(watched);
      return coverageOf(mark, watched);
    },
    scan: (needs, scanTask) => scanWatchWallet(watch, ours, needs, scanTask),
    async list(cursor, pending) {
      if (cursor === null) await expectInUse(await reach());
      const listing = await listSince(watch, cursor, pending);
      crowded = await crowdedBlocks(watch, listing);
      return listing;
    },
    reach,
    bytesOf: (sightings) => walletTransactions(watch, sightings, crowded),
    activeBlocks: (blocks) => activeBlocks(node, blocks),
    oldCoins: oldCoins(node, ours),
  };
}
