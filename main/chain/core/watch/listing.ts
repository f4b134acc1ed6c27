import { z } from 'zod';
import { timeSlice } from '../../../bitcoin/time-slice';
import type { Listing, Sighting } from '../../watch';
import { blockHeaders } from '../blocks';
import type { Connection } from '../connection';
import { isRefusal, oddReply, RPC } from '../errors';
import { mempoolEntries } from '../mempool';
import { count, hash, readAnswer } from '../replies';

const LISTING_TIMEOUT_MS = 10 * 60_000;

const reply = z.object({ lastblock: hash, transactions: z.custom<unknown[]>(Array.isArray) });
const listedOutput = z.object({
  txid: hash,
  vout: count,
  category: z.string(),
  confirmations: z.number(),
  time: count,
  blockhash: hash.optional(),
  blockheight: count.optional(),
  blockindex: count.optional(),
  blocktime: count.optional(),
});

/** Compiled, since there is one for each payment that the wallet ever had. */
const entry = z.compile(listedOutput);

async function sightingsOf(entries: unknown[]): Promise<Map<string, Sighting>> {
  const sightings = new Map<string, Sighting>();
  const slice = timeSlice();
  for (const item of entries) {
    const listed = readAnswer('listsinceblock', item, entry);
    const { txid, confirmations, blockhash, blockheight } = listed;
    // Below zero, a transaction that was mined has taken its coins.
    if (confirmations < 0) continue;
    const mined = confirmations > 0 && blockhash !== undefined && blockheight !== undefined;
    const sighting = sightings.get(txid) ?? {
      txid,
      block: mined ? { height: blockheight, hash: blockhash } : null,
      order: listed.blockindex ?? 0,
      time: listed.blocktime ?? listed.time,
      claimed: [],
    };
    if (listed.category !== 'send') sighting.claimed.push(listed.vout);
    sightings.set(txid, sighting);
    if (slice.due()) await slice.rest();
  }
  return sightings;
}

async function listOnce(watch: Connection, cursor: string | null): Promise<Listing> {
  // The first call lets the wallet hear of what has just entered the mempool. The last parameter of the second is
  // `include_change`, without which a payment that is all change is not listed.
  const [, answer] = await watch.batch(
    [['syncwithvalidationinterfacequeue'], ['listsinceblock', cursor ?? '', 1, true, false, true]],
    { timeoutMs: LISTING_TIMEOUT_MS },
  );
  if (cursor && isRefusal(answer, RPC.notFound)) return listOnce(watch, null);
  const { lastblock, transactions } = readAnswer('listsinceblock', answer, reply);
  const [tip, atCursor] = await blockHeaders(watch, [lastblock, ...(cursor ? [cursor] : [])]);
  if (!tip) throw oddReply('listsinceblock');
  // The node's own list of what a reorganisation removed needs the old blocks, which may be pruned.
  if (cursor && !atCursor?.active) return listOnce(watch, null);
  return { tip, whole: cursor === null, sightings: await sightingsOf(transactions) };
}

/** The node lists replaced and evicted transactions as unconfirmed for ever. Takes them out, and gives their ids. */
async function dropAbsent(watch: Connection, sightings: Map<string, Sighting>): Promise<string[]> {
  const unconfirmed = [...sightings.values()].filter(({ block }) => block === null);
  const entries = await mempoolEntries(
    watch,
    unconfirmed.map(({ txid }) => txid),
  );
  const dropped: string[] = [];
  for (const [index, sighting] of unconfirmed.entries()) {
    const found = entries[index];
    if (found) sighting.order = found.ancestorCount;
    else dropped.push(sighting.txid);
  }
  for (const txid of dropped) sightings.delete(txid);
  return dropped;
}

/** `pending` names the transactions that were in the mempool at the last sync. */
export async function listSince(
  watch: Connection,
  cursor: string | null,
  pending: readonly string[],
): Promise<Listing> {
  for (let tries = 1; ; tries++) {
    const listing = await listOnce(watch, cursor);
    const dropped = new Set(await dropAbsent(watch, listing.sightings));
    if (dropped.size === 0 || tries === 3) return listing;
    // One that was mined or replaced between the two calls would leave its coins looking unspent.
    const justLeft = tries === 1 && pending.some((txid) => dropped.has(txid));
    if (!justLeft && (await watch.call('getbestblockhash', [], hash)) === listing.tip.hash) return listing;
  }
}
