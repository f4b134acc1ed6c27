import { must, throwIfCancelled } from '../../../shared/errors';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Task } from '../../chain/task';
import type { Listing, Sighting, WalletWatch } from '../../chain/watch';
import type { Records } from '../../store/records';
import { loadWallet } from '../wallets/record';
import { type Digester, isOursIn, type Reading } from './digester';
import { chainOrder } from './holdings';
import { readRawTransactions, writeRawTransactions } from './raw-transactions';
import type { Digest } from './records';

/** One sync's work on a copy of a wallet's digests. */
export interface Update {
  store: Records;
  walletId: string;
  watch: WalletWatch;
  digester: Digester;
  digests: Map<string, Digest>;
  task: Task;
}

const FETCH_AT_ONCE = 500;
/** Lots that are asked for before they are needed, so that the source is not idle while others are read and stored. */
const LOTS_AHEAD = 2;
/** Every write waits for the disk, so fetched transactions are stored in lots. */
const STORE_AT_ONCE = { transactions: 2500, bytes: 4_000_000 };
/** Transactions are read while spare cores derive the scripts, and wait for them until this many bytes have been. */
const READ_AHEAD_BYTES = 8_000_000;

/** Stored ahead of the digests that name them. Left behind by a crash, they do no harm. */
export async function storeRaw({ store, walletId }: Update, raw: ReadonlyMap<string, Buffer>): Promise<void> {
  if (raw.size === 0) return;
  await store.write(async (writer) => {
    // The wallet may have been deleted meanwhile.
    await loadWallet(writer, walletId);
    await writeRawTransactions(writer, walletId, raw);
  });
}

/** A confirmed transaction that the source does not list stays for as long as its block does. */
async function dropVanished({ watch, digests }: Update, { whole, sightings }: Listing): Promise<void> {
  const unlisted = [...digests.values()].filter(({ txid, block }) => (whole || !block) && !sightings.has(txid));
  const active = await watch.activeBlocks(unlisted.flatMap(({ block }) => block ?? []));
  for (const { txid, block } of unlisted) {
    if (!block || !active.has(block.hash)) digests.delete(txid);
  }
}

async function bytesOf(
  update: Update,
  sightings: Sighting[],
  unstored: Map<string, Buffer>,
): Promise<Map<string, Uint8Array>> {
  const txids = sightings.map(({ txid }) => txid);
  const seen = txids.filter((txid) => update.digests.has(txid));
  // With nothing to read, it does not wait its turn behind a write.
  const found =
    seen.length > 0
      ? await update.store.read((reader) => readRawTransactions(reader, update.walletId, seen))
      : new Map<string, Uint8Array>();
  const missing = sightings.filter(({ txid }) => !found.has(txid));
  for (const [index, bytes] of (await update.watch.bytesOf(missing)).entries()) {
    const { txid } = must(missing[index]);
    unstored.set(txid, bytes);
    found.set(txid, bytes);
  }
  return found;
}

async function digestAll(update: Update, sightings: Sighting[]): Promise<void> {
  const { digests, digester, task } = update;
  const slice = timeSlice();
  const fetch = async (
    start: number,
  ): Promise<{ lot: Sighting[]; bytes: Map<string, Uint8Array>; fresh: Map<string, Buffer> }> => {
    const [lot, fresh] = [sightings.slice(start, start + FETCH_AT_ONCE), new Map<string, Buffer>()];
    return { lot, fresh, bytes: await bytesOf(update, lot, fresh) };
  };
  const unstored = { raw: new Map<string, Buffer>(), bytes: 0 };
  const undigested = { readings: [] as Reading[], bytes: 0 };
  async function store(): Promise<void> {
    await storeRaw(update, unstored.raw);
    Object.assign(unstored, { raw: new Map(), bytes: 0 });
  }
  async function digest(): Promise<void> {
    for (const reading of undigested.readings.splice(0)) {
      digests.set(reading.sighting.txid, await digester.digest(reading, digests));
      if (slice.due()) await slice.rest();
    }
    undigested.bytes = 0;
  }
  async function readLot({ lot, bytes, fresh }: Awaited<ReturnType<typeof fetch>>): Promise<void> {
    for (const sighting of lot) {
      const raw = must(bytes.get(sighting.txid));
      undigested.readings.push(digester.read(sighting, raw));
      undigested.bytes += raw.length;
      if (slice.due()) await slice.rest();
    }
    for (const [txid, raw] of fresh) {
      unstored.raw.set(txid, raw);
      unstored.bytes += raw.length;
    }
    if (unstored.raw.size >= STORE_AT_ONCE.transactions || unstored.bytes >= STORE_AT_ONCE.bytes) await store();
    if (undigested.bytes >= READ_AHEAD_BYTES) await digest();
  }

  const coming: ReturnType<typeof fetch>[] = [];
  for (let start = 0, asked = 0; start < sightings.length; start += FETCH_AT_ONCE) {
    throwIfCancelled(task.signal);
    if (start > 0) task.progress?.({ message: 'Reading transactions', fraction: start / sightings.length });
    for (; coming.length < LOTS_AHEAD && asked < sightings.length; asked += FETCH_AT_ONCE) coming.push(fetch(asked));
    // A lot that fails is reported in its turn, unless an earlier one has ended the sync.
    void Promise.allSettled(coming);
    await readLot(await must(coming.shift()));
  }
  await store();
  await digest();
}

/** A source that searches by script also lists spends of coins from before the wallet's birthday. */
function dropUnrelated(digests: Map<string, Digest>, sightings: readonly Sighting[]): void {
  for (const { txid } of sightings) {
    const { outputs, inputs } = must(digests.get(txid));
    if (outputs.length === 0 && !inputs.some((outpoint) => isOursIn(digests, outpoint))) digests.delete(txid);
  }
}

/** With `reread`, known transactions are read again, because a new scan may have found their parents or more outputs. */
export async function applyListing(update: Update, listing: Listing, reread: boolean): Promise<void> {
  await dropVanished(update, listing);
  const unread: Sighting[] = [];
  for (const sighting of listing.sightings.values()) {
    const { txid, block, order, time } = sighting;
    const known = update.digests.get(txid);
    const pays = (vout: number): boolean => known?.outputs.some((output) => output.vout === vout) ?? false;
    if (!known || reread || !sighting.claimed.every(pays)) unread.push(sighting);
    else if (known.block?.hash !== block?.hash) update.digests.set(txid, { ...known, block, order, time });
  }
  await digestAll(update, unread.sort(chainOrder));
  dropUnrelated(update.digests, unread);
}
