import { z } from 'zod';
import { must } from '../../../../shared/errors';
import type { Task } from '../../task';
import { type Coverage, newScanId, type WalletWatch, type WatchedWallet, widerOf } from '../../watch';
import { activeBlocks, forkHeight } from '../blocks';
import type { Connection } from '../connection';
import { oldCoins } from '../old-coins';
import { readAnswer } from '../replies';
import { gapOf, rawDescriptors, worthSearching } from '../scripts';
import { checkFilters } from './readiness';
import { FilterSearch } from './search';

const SCAN_PREFIX = 'filters-';

/** Follows a wallet through the node's block filters. The node is given scripts for each call, and keeps nothing. */
export async function watchByFilters(node: Connection, ours: WatchedWallet, task: Task): Promise<WalletWatch> {
  await checkFilters(node, node.info.height);
  const oldest = node.info.pruneHeight ?? 0;
  const { last } = ours;
  const sharedHeight = last?.coverage?.scanId.startsWith(SCAN_PREFIX) ? await forkHeight(node, last.tip.hash) : -1;
  // Blocks that were pruned before they were read leave a hole, which only a new scan mends.
  const held = sharedHeight >= 0 && sharedHeight + 1 >= oldest ? (last?.coverage ?? null) : null;
  let coverage: Coverage | null = held;
  let search: FilterSearch | undefined;
  const searchFrom = async (height: number): Promise<FilterSearch> =>
    new FilterSearch(node, await rawDescriptors(ours, must(coverage).searched), height);

  return {
    gap: gapOf(ours),
    coverage: async () => held,
    async scan(needs, scanTask) {
      const born = Math.min(Math.max(needs.from, oldest), node.info.height);
      const again = Math.min(Math.max(needs.widenFrom, born), needs.againFrom ?? Infinity, sharedHeight + 1);
      const first = held && born >= held.from ? Math.max(again, oldest) : born;
      const searched = held ? widerOf(held.searched, worthSearching(ours)) : worthSearching(ours);
      coverage = { scanId: newScanId(SCAN_PREFIX), from: Math.min(first, born), searched };
      scanTask.progress?.({ message: 'Scanning the chain', fraction: 0 });
      search = await searchFrom(first);
      await search.look(scanTask);
      return coverage;
    },
    async list(cursor) {
      search ??= await searchFrom(sharedHeight + 1);
      const listing = await search.look(task);
      return { ...listing, whole: cursor === null || (await forkHeight(node, cursor)) !== last?.tip.height };
    },
    reach: async () => must(coverage).searched,
    async bytesOf(sightings) {
      const mined = sightings.filter(({ block }) => block);
      const answers = await node.batch(mined.map(({ txid, block }) => ['getrawtransaction', txid, 0, block?.hash]));
      const hexes = new Map(mined.map(({ txid }, index) => [txid, answers[index]]));
      return sightings.map(({ txid, block }) =>
        block
          ? Buffer.from(readAnswer('getrawtransaction', hexes.get(txid), z.string()), 'hex')
          : must(search?.bytes.get(txid)),
      );
    },
    activeBlocks: (blocks) => activeBlocks(node, blocks),
    oldCoins: oldCoins(node, ours),
  };
}
