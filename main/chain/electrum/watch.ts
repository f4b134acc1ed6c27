import type { Task } from '../task';
import { LOOKAHEAD, newScanId, type WalletWatch, type WatchedWallet, widerOf, withRoom } from '../watch';
import { gapOf, worthSearching } from './addresses';
import { Unproven } from './errors';
import { Lister } from './listing';
import { fetchTransactions } from './proofs';
import type { Session } from './session';

const SCAN_PREFIX = 'electrum-';

/** A server has every address's whole history at hand, so a birthday saves nothing, and widening needs no scan. */
export function watchByServer(session: Session, ours: WatchedWallet, task: Task): WalletWatch {
  const lister = new Lister(session, ours);
  const held = ours.last?.coverage;
  let searched = worthSearching(ours);
  return {
    gap: gapOf(ours),
    coverage: async () => (held?.scanId.startsWith(SCAN_PREFIX) ? { ...held, searched } : null),
    async scan(_, scanTask) {
      scanTask.progress?.({ message: 'Asking the server about addresses' });
      // The listing that follows finds all of this fetched and checked.
      ({ searched } = await lister.list(true, scanTask));
      return { scanId: newScanId(SCAN_PREFIX), from: 0, searched };
    },
    async list(cursor) {
      const listing = await lister.list(cursor === null, task);
      searched = listing.searched;
      return listing;
    },
    reach: async () => widerOf(searched, withRoom(ours.next, LOOKAHEAD, 0)),
    async bytesOf(sightings) {
      const missing = sightings.flatMap(({ txid }) => (lister.fetched.has(txid) ? [] : txid));
      const more = await fetchTransactions(session.client, missing, { signal: task.signal });
      return sightings.map(({ txid }) => {
        const found = lister.fetched.get(txid) ?? more.get(txid);
        if (!found) throw new Unproven(session.client.server, `listed transaction ${txid}, and did not give it`);
        return found.bytes;
      });
    },
    activeBlocks: (blocks) => lister.activeBlocks(blocks),
  };
}
