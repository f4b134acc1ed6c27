import type { Task } from '../../task';
import { LOOKAHEAD, type WalletWatch, type WatchedWallet } from '../../watch';
import { activeBlocks } from '../blocks';
import type { Connection } from '../connection';
import { oldCoins } from '../old-coins';
import { readCoverage } from './coverage';
import { listSince, walletTransactions } from './listing';
import { likelyInUse, scanWatchWallet } from './scan';
import { openWatchWallet } from './wallet';

/** Follows a wallet through a watch-only wallet in the node. */
export async function watchByWallet(node: Connection, ours: WatchedWallet, task: Task): Promise<WalletWatch> {
  const { wallet, next } = ours;
  const watch = await openWatchWallet(node, wallet, task);
  // The node watches further by itself as addresses are used, so this is read afresh.
  const reach: WalletWatch['reach'] = async () => (await readCoverage(watch, wallet)).watched;
  return {
    gap: LOOKAHEAD,
    async coverage() {
      const { mark, watched } = await readCoverage(watch, wallet);
      return mark?.next === null ? { scanId: mark.id, from: mark.from, searched: watched } : null;
    },
    async scan(needs, scanTask) {
      const { mark, watched } = await scanWatchWallet(watch, wallet, { ...needs, next }, scanTask);
      return { scanId: mark.id, from: mark.from, searched: watched };
    },
    async list(cursor, pending) {
      const inUse = cursor === null ? likelyInUse(await reach()) : null;
      // Listing a long wallet keeps the node busy for about as long as deriving its scripts keeps us.
      const [listing] = await Promise.all([listSince(watch, cursor, pending), inUse && ours.scripts(inUse)]);
      return { ...listing, searched: await reach() };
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
