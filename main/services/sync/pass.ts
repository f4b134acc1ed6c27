import { randomBytes } from 'node:crypto';
import { groupDigits } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import { BRANCHES } from '../../../shared/policy';
import type { ChainSource } from '../../chain/source';
import {
  type Coverage,
  isTooNarrow,
  type LastIndexes,
  type Listing,
  perBranch,
  type WalletWatch,
  type WatchedWallet,
} from '../../chain/watch';
import type { Records } from '../../store/records';
import type { App } from '../context';
import { advanceIndexes, type Indexes, nextIndexes } from '../wallets/indexes';
import { type Birthday, loadWallet, type StoredWallet } from '../wallets/record';
import { expectScripts, scriptIndex } from '../wallets/scripts';
import { totalsOf } from './balance';
import { askAfterDeparted, recordDepartures } from './departed';
import { Digester } from './digester';
import { buildHoldings, type Holdings } from './holdings';
import { addOldCoins, followOldCoins } from './pruned';
import { type ChainSummary, readSummary, writeDigests, writeSummary } from './records';
import type { RunTask } from './runs';
import { type ChainState, readChainState, rememberHoldings } from './state';
import { applyListing, type Update } from './update';

export interface PassOptions {
  /** A height to scan from again. */
  againFrom?: number;
  /** With nothing new, the time of the sync is written only now and then, which spares the disk. */
  polling?: boolean;
}

interface Pass extends StoredWallet {
  app: App;
  /** The store that the pass began on, whatever is unlocked by the time it ends. */
  store: Records;
  source: ChainSource;
  summary: ChainSummary;
  next: Indexes;
  task: RunTask;
}

type Change = { before: Holdings; holdings: Holdings; changed: string[] };
type Scan = Coverage & { scan: 'done' | 'coins-only' };

/** What may have been reorganised since a sync, and so is looked at again. */
const REORG_MARGIN = 12;
const POLLING_WRITE_MS = 60_000;

export async function birthdayHeight(source: ChainSource, birthday: Birthday): Promise<number> {
  if (!birthday) return 0;
  return 'height' in birthday ? birthday.height : source.heightBefore(birthday.time);
}

function checkNotBehind(source: ChainSource, { tip }: ChainSummary): void {
  if (!source.catchingUp || !tip || source.tip.height >= tip.height) return;
  throw new QuorateError(
    'node-behind',
    `The node is at block ${groupDigits(source.tip.height)}, and this wallet has already seen ${groupDigits(tip.height)}. ` +
      'Wait for the node to catch up.',
  );
}

function asWatched({ app, store, record, wallet, summary, next }: Pass): WatchedWallet {
  const { scanId, tip, scannedFrom, watched, wantedGap } = summary;
  const state = (): Promise<ChainState> => store.read((reader) => readChainState(app, reader, record.id));
  const below = (upTo: LastIndexes): Indexes => perBranch((branch) => upTo[branch] + 1);
  return {
    wallet,
    next,
    gap: wantedGap,
    last: tip && { tip, coverage: scanId === null ? null : { scanId, from: scannedFrom, searched: watched } },
    scripts: async (upTo) => (await scriptIndex(wallet, below(upTo), (await state()).outputs)).scripts,
    expectScripts: async (upTo) => expectScripts(wallet, below(upTo), (await state()).outputs),
    transactions: async () => (await state()).digests,
  };
}

async function ensureCoverage(pass: Pass, watch: WalletWatch, againFrom: number | undefined): Promise<Scan> {
  const { store, record, source, summary, next, task } = pass;
  const held = await watch.coverage();
  const familiar = held !== null && held.scanId === summary.scanId;
  if (
    familiar &&
    summary.scan !== 'needed' &&
    againFrom === undefined &&
    !isTooNarrow(held.searched, next, watch.gap)
  ) {
    return { ...held, scan: summary.scan };
  }
  // Stored first, so that a crash in the scan leaves a balance that says it is not final.
  if (summary.scan !== 'needed') {
    await store.write(async (writer) => {
      await loadWallet(writer, record.id);
      await writeSummary(writer, record.id, { ...(await readSummary(writer, record.id)), scan: 'needed' });
    });
  }
  const born = await birthdayHeight(source, record.birthday);
  const from = Math.min(born, summary.tip ? summary.scannedFrom : born);
  const widenFrom = familiar && summary.tip ? summary.tip.height - REORG_MARGIN : 0;
  const covered = await watch.scan({ from, widenFrom, againFrom }, { signal: task.signal, progress: task.scanning });
  return { ...covered, scan: covered.from > from ? 'coins-only' : 'done' };
}

function isNothingNew({ whole, sightings }: Listing, { pending }: ChainSummary): boolean {
  return !whole && sightings.size === pending.length && pending.every((txid) => sightings.get(txid)?.block === null);
}

async function updatedHoldings(
  pass: Pass,
  watch: WalletWatch,
  listing: Listing,
  { scanId, from, scan }: Scan,
): Promise<Change> {
  const { app, store, record, wallet, summary, next, task } = pass;
  const before = await store.read((reader) => readChainState(app, reader, record.id));
  const watched = await watch.reach();
  const digests = new Map(before.digests);
  const update: Update = {
    store,
    walletId: record.id,
    watch,
    digester: new Digester(wallet, next, watched, before.outputs),
    digests,
    task,
  };
  const newScan = scanId !== summary.scanId;
  const oldCoins = scan === 'coins-only' ? watch.oldCoins : undefined;
  if (oldCoins && newScan) {
    await addOldCoins({ ...update, task: { ...task, progress: task.scanning } }, oldCoins, watched, from);
  }
  await applyListing(update, listing, newScan);
  if (oldCoins) {
    const quiet = !newScan && listing.tip.hash === summary.tip?.hash;
    const minedSince = quiet ? null : Math.max(0, (summary.tip ?? pass.source.tip).height - REORG_MARGIN);
    await followOldCoins(update, oldCoins, before.digests, { scannedFrom: from, minedSince });
  }
  const changed = [...before.digests.keys()].filter((txid) => !digests.has(txid));
  digests.forEach((digest, txid) => {
    if (digest !== before.digests.get(txid)) changed.push(txid);
  });
  return { before, holdings: changed.length > 0 ? await buildHoldings(digests) : before, changed };
}

function inUseBy({ lastUsed }: ChainSummary): Indexes {
  return perBranch((branch) => lastUsed[branch] + 1);
}

/** Stores the pass whole. False if another process stored one meanwhile, which this one would undo. */
function commit(pass: Pass, summary: ChainSummary, update: Change | null): Promise<boolean> {
  const { app, store, record } = pass;
  return store.write(async (writer) => {
    await loadWallet(writer, record.id);
    const now = await readSummary(writer, record.id);
    const { revision, tip, wantedGap } = pass.summary;
    if (now.revision !== revision || now.tip?.hash !== tip?.hash || now.wantedGap !== wantedGap) return false;
    await writeSummary(writer, record.id, summary);
    if (!update || update.changed.length === 0) return true;
    await writeDigests(writer, record.id, update.holdings.digests, update.changed);
    await recordDepartures(writer, record.id, { before: update.before, after: update.holdings }, update.changed);
    await advanceIndexes(writer, record.id, inUseBy(summary));
    rememberHoldings(app, record.id, summary.revision, update.holdings);
    return true;
  });
}

/** One pass from the source to the store. Gives false if another is needed. */
export async function syncPass(
  app: App,
  source: ChainSource,
  walletId: string,
  task: RunTask,
  { againFrom, polling = false }: PassOptions,
): Promise<boolean> {
  const { store } = app;
  const pass = await store.read(async (reader): Promise<Pass> => {
    const [summary, next] = [await readSummary(reader, walletId), await nextIndexes(reader, walletId)];
    return { ...(await loadWallet(reader, walletId)), app, store, source, summary, next, task };
  });
  const { summary: old } = pass;
  checkNotBehind(source, old);
  const watch = await source.watch(asWatched(pass), task);
  const coverage = await ensureCoverage(pass, watch, againFrom);
  const cursor = coverage.scanId === old.scanId && old.tip ? old.tip.hash : null;
  const listedAt = Date.now();
  const listing = await watch.list(cursor, old.pending);
  const quiet = coverage.scan === 'done' && isNothingNew(listing, old);
  const update = quiet ? null : await updatedHoldings(pass, watch, listing, coverage);

  const tip = { height: listing.tip.height, hash: listing.tip.hash, medianTime: listing.tip.medianTime };
  const summary: ChainSummary = {
    ...old,
    ...(update && totalsOf(update.holdings, tip)),
    revision: update?.changed.length ? randomBytes(8).toString('hex') : old.revision,
    tip,
    scanId: coverage.scanId,
    scan: coverage.scan,
    scannedFrom: coverage.from,
    watched: listing.searched ?? coverage.searched,
    gap: watch.gap,
    nodeCatchingUp: source.catchingUp,
    syncedAt: listedAt,
    problem: null,
  };
  const inUse = inUseBy(summary);
  const wideEnough = !isTooNarrow(summary.watched, inUse, watch.gap);
  if (!wideEnough) summary.scan = 'needed';
  // Whoever used an address that Quorate never handed out may have used later ones at any time, so all is searched again.
  const usedElsewhere = BRANCHES.some((branch) => inUse[branch] > pass.next[branch]);
  if (!wideEnough && (cursor === null || usedElsewhere)) summary.scanId = null;

  const fields = ['revision', 'scanId', 'scan', 'nodeCatchingUp', 'problem'] as const;
  const news = tip.hash !== old.tip?.hash || fields.some((field) => summary[field] !== old[field]);
  if (polling && !news && Date.now() - (old.syncedAt ?? 0) < POLLING_WRITE_MS) return true;
  if (!(await commit(pass, summary, update))) return false;
  const verdicts = await askAfterDeparted(store, source, { walletId, wallet: pass.wallet });
  if (news || verdicts) announce(app);
  return wideEnough;
}

export function announce(app: App): void {
  for (const topic of ['wallets', 'payments', 'node'] as const) app.emit({ type: 'changed', topic });
}
