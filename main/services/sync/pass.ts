import { randomBytes } from 'node:crypto';
import { groupDigits } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import { heightBefore } from '../../chain/core/blocks';
import type { Connection } from '../../chain/core/connection';
import { coreSource } from '../../chain/core/source';
import { readCoverage, type ScanMark, type Watched } from '../../chain/core/watch/coverage';
import { type Listing, listSince } from '../../chain/core/watch/listing';
import { isTooNarrow, likelyInUse, scanWatchWallet } from '../../chain/core/watch/scan';
import { openWatchWallet } from '../../chain/core/watch/wallet';
import type { Records } from '../../store/records';
import type { App } from '../context';
import { advanceIndexes, type Indexes, nextIndexes } from '../wallets/indexes';
import { type Birthday, loadWallet, type StoredWallet } from '../wallets/record';
import { scriptIndex } from '../wallets/scripts';
import { totalsOf } from './balance';
import { askAfterDeparted, recordDepartures } from './departed';
import { Digester } from './digester';
import { buildHoldings, type Holdings } from './holdings';
import { addOldCoins, followOldCoins } from './pruned';
import { type ChainSummary, readSummary, writeDigests, writeSummary } from './records';
import type { RunTask } from './runs';
import { readChainState, rememberHoldings } from './state';
import { applyListing, type Update } from './update';

export interface RoundOptions {
  /** A height to scan from again. */
  againFrom?: number;
  /** With nothing new, the time of the sync is written only now and then, which spares the disk. */
  polling?: boolean;
}

interface Round extends StoredWallet {
  app: App;
  /** The store that the round began on, whatever is unlocked by the time it ends. */
  store: Records;
  summary: ChainSummary;
  next: Indexes;
  task: RunTask;
}

type Change = { before: Holdings; holdings: Holdings; changed: string[] };
type Coverage = { mark: ScanMark; watched: Watched; scan: 'done' | 'coins-only' };

/** What may have been reorganised since a sync, and so is looked at again. */
const REORG_MARGIN = 12;
const POLLING_WRITE_MS = 60_000;

export async function birthdayHeight(node: Connection, birthday: Birthday): Promise<number> {
  if (!birthday) return 0;
  return 'height' in birthday ? birthday.height : heightBefore(node, birthday.time);
}

function checkNotBehind({ info }: Connection, { tip }: ChainSummary): void {
  if (!info.catchingUp || !tip || info.height >= tip.height) return;
  throw new QuorateError(
    'node-behind',
    `The node is at block ${groupDigits(info.height)}, and this wallet has already seen ${groupDigits(tip.height)}. ` +
      'Wait for the node to catch up.',
  );
}

async function ensureCoverage(round: Round, watch: Connection, againFrom: number | undefined): Promise<Coverage> {
  const { store, record, wallet, summary, next, task } = round;
  const { mark, watched } = await readCoverage(watch, wallet);
  const familiar = mark !== null && mark.id === summary.scanId;
  if (
    familiar &&
    mark.next === null &&
    summary.scan !== 'needed' &&
    againFrom === undefined &&
    !isTooNarrow(watched, next)
  ) {
    return { mark, watched, scan: summary.scan };
  }
  // Stored first, so that a crash in the scan leaves a balance that says it is not final.
  if (summary.scan !== 'needed') {
    await store.write(async (writer) => {
      await loadWallet(writer, record.id);
      await writeSummary(writer, record.id, { ...(await readSummary(writer, record.id)), scan: 'needed' });
    });
  }
  const born = await birthdayHeight(watch, record.birthday);
  const from = Math.min(born, summary.tip ? summary.scannedFrom : born);
  const widenFrom = familiar && summary.tip ? summary.tip.height - REORG_MARGIN : 0;
  const needs = { next, from, widenFrom, againFrom };
  const covered = await scanWatchWallet(watch, wallet, needs, { signal: task.signal, progress: task.scanning });
  return { ...covered, scan: covered.mark.from > from ? 'coins-only' : 'done' };
}

function isNothingNew({ whole, sightings }: Listing, { pending }: ChainSummary): boolean {
  return !whole && sightings.size === pending.length && pending.every((txid) => sightings.get(txid)?.block === null);
}

async function updatedHoldings(
  round: Round,
  watch: Connection,
  listing: Listing,
  { mark, scan }: Coverage,
): Promise<Change> {
  const { app, store, record, wallet, summary, next, task } = round;
  const before = await store.read((reader) => readChainState(app, reader, record.id));
  // Read after the listing, because the node watches further as addresses are used.
  const { watched } = await readCoverage(watch, wallet);
  const digests = new Map(before.digests);
  const update: Update = {
    store,
    walletId: record.id,
    watch,
    digester: new Digester(wallet, next, watched),
    digests,
    task,
  };
  const newScan = mark.id !== summary.scanId;
  if (scan === 'coins-only' && newScan) {
    await addOldCoins({ ...update, task: { ...task, progress: task.scanning } }, wallet, watched, mark.from);
  }
  await applyListing(update, listing, newScan);
  if (scan === 'coins-only') {
    const quiet = !newScan && listing.tip.hash === summary.tip?.hash;
    const minedSince = quiet ? null : Math.max(0, (summary.tip?.height ?? watch.info.height) - REORG_MARGIN);
    await followOldCoins(update, before.digests, { scannedFrom: mark.from, minedSince });
  }
  const txids = new Set([...before.digests.keys(), ...digests.keys()]);
  const changed = [...txids].filter((txid) => digests.get(txid) !== before.digests.get(txid));
  return { before, holdings: changed.length > 0 ? await buildHoldings(digests) : before, changed };
}

/** Stores the round whole. False if another process stored one meanwhile, which this one would undo. */
function commit(round: Round, summary: ChainSummary, update: Change | null): Promise<boolean> {
  const { app, store, record } = round;
  return store.write(async (writer) => {
    await loadWallet(writer, record.id);
    const now = await readSummary(writer, record.id);
    if (now.revision !== round.summary.revision || now.tip?.hash !== round.summary.tip?.hash) return false;
    await writeSummary(writer, record.id, summary);
    if (!update || update.changed.length === 0) return true;
    await writeDigests(writer, record.id, update.holdings.digests, update.changed);
    await recordDepartures(writer, record.id, { before: update.before, after: update.holdings }, update.changed);
    await advanceIndexes(writer, record.id, {});
    rememberHoldings(app, record.id, summary.revision, update.holdings);
    return true;
  });
}

/** One pass from the node to the store. Gives false if another is needed. */
export async function syncRound(
  app: App,
  node: Connection,
  walletId: string,
  task: RunTask,
  { againFrom, polling = false }: RoundOptions,
): Promise<boolean> {
  const { store } = app;
  const round = await store.read(async (reader): Promise<Round> => {
    const [summary, next] = [await readSummary(reader, walletId), await nextIndexes(reader, walletId)];
    return { ...(await loadWallet(reader, walletId)), app, store, summary, next, task };
  });
  const { summary: old } = round;
  checkNotBehind(node, old);
  const watch = await openWatchWallet(node, round.wallet, task);
  const coverage = await ensureCoverage(round, watch, againFrom);
  const cursor = coverage.mark.id === old.scanId && old.tip ? old.tip.hash : null;
  const listedAt = Date.now();
  // Listing a long wallet keeps the node busy for about as long as deriving its scripts keeps us.
  const [listing] = await Promise.all([
    listSince(watch, cursor, old.pending),
    cursor === null && scriptIndex(round.wallet, likelyInUse(coverage.watched)),
  ]);
  const quiet = coverage.scan === 'done' && isNothingNew(listing, old);
  const update = quiet ? null : await updatedHoldings(round, watch, listing, coverage);

  const tip = { height: listing.tip.height, hash: listing.tip.hash, medianTime: listing.tip.medianTime };
  const summary: ChainSummary = {
    ...old,
    ...(update && totalsOf(update.holdings, tip)),
    revision: update?.changed.length ? randomBytes(8).toString('hex') : old.revision,
    tip,
    scanId: coverage.mark.id,
    scan: coverage.scan,
    scannedFrom: coverage.mark.from,
    watched: update ? (await readCoverage(watch, round.wallet)).watched : coverage.watched,
    nodeCatchingUp: node.info.catchingUp,
    syncedAt: listedAt,
    problem: null,
  };
  const inUse = { receive: summary.lastUsed.receive + 1, change: summary.lastUsed.change + 1 };
  const wideEnough = !isTooNarrow(summary.watched, inUse);
  if (!wideEnough) summary.scan = 'needed';
  // A scan that found coins near the end of the watch may have passed over others beyond it, so all of it is redone.
  if (!wideEnough && cursor === null) summary.scanId = null;

  const fields = ['revision', 'scanId', 'scan', 'nodeCatchingUp', 'problem'] as const;
  const news = tip.hash !== old.tip?.hash || fields.some((field) => summary[field] !== old[field]);
  if (polling && !news && Date.now() - (old.syncedAt ?? 0) < POLLING_WRITE_MS) return true;
  if (!(await commit(round, summary, update))) return false;
  const verdicts = await askAfterDeparted(store, coreSource(node), { walletId, wallet: round.wallet });
  if (news || verdicts) announce(app);
  return wideEnough;
}

export function announce(app: App): void {
  for (const topic of ['wallets', 'payments', 'node'] as const) app.emit({ type: 'changed', topic });
}
