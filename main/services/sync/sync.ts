import type { Balance } from '../../../shared/api/chain';
import { MAX_SERVERS } from '../../../shared/api/node';
import { hasCode, QuorateError } from '../../../shared/errors';
import { BRANCHES } from '../../../shared/policy';
import type { Wallet } from '../../bitcoin/wallet';
import { isNodeProblem } from '../../chain/errors';
import type { Task } from '../../chain/task';
import type { Records } from '../../store/records';
import type { App } from '../context';
import { openSource } from '../node/connection';
import { nextIndexes } from '../wallets/indexes';
import { type Birthday, listWalletRecords, loadWallet, openWallet, saveWallet } from '../wallets/record';
import { walletBalance } from './balance';
import { announce, birthdayHeight, type PassOptions, syncPass } from './pass';
import { readSummary, writeSummary } from './records';
import { comesToRest, inTurn, isPaused, stopOrphanRuns } from './runs';

/** Each further pass follows a wider watch, or a sync by another process. */
const MAX_PASSES = 200;

async function markStale(app: App, store: Records, walletId: string, { code, message }: QuorateError): Promise<void> {
  if ((await store.read((reader) => readSummary(reader, walletId))).problem?.message === message) return;
  await store.write(async (writer) => {
    await loadWallet(writer, walletId);
    await writeSummary(writer, walletId, { ...(await readSummary(writer, walletId)), problem: { code, message } });
  });
  announce(app);
}

function run(app: App, walletId: string, task: Task, options: PassOptions & { patient?: boolean }): Promise<void> {
  const { store } = app;
  return inTurn(app, walletId, task, async (runTask) => {
    try {
      let [{ againFrom }, fallOvers] = [options, 0];
      for (let pass = 0; pass < MAX_PASSES; pass++) {
        const source = await openSource(app, { signal: runTask.signal, patient: options.patient });
        try {
          if (await syncPass(app, source, walletId, runTask, { ...options, againFrom })) return;
          againFrom = undefined;
        } catch (error) {
          if (!isNodeProblem(error) || !source.setAside?.(error) || ++fallOvers > MAX_SERVERS) throw error;
        }
      }
      throw new QuorateError('node-busy', 'The wallet kept changing while it was synced. Sync again.');
    } catch (error) {
      if (isNodeProblem(error)) await markStale(app, store, walletId, error);
      throw error;
    }
  });
}

export async function syncWallet(app: App, ref: string, task: Task = {}): Promise<Balance> {
  const { id } = (await openWallet(app, ref)).record;
  await run(app, id, task, {});
  return walletBalance(app, id);
}

export async function rescanWallet(app: App, ref: string, since: Birthday, task: Task): Promise<Balance> {
  const { id, birthday } = (await openWallet(app, ref)).record;
  const source = await openSource(app, { signal: task.signal });
  const againFrom = await birthdayHeight(source, since);
  if (againFrom > source.tip.height) {
    throw new QuorateError(
      'bad-since',
      `The node has no block ${againFrom} yet. Choose one up to ${source.tip.height}.`,
    );
  }
  // Exports carry the birthday, and a later scan on another node starts from it.
  if (againFrom < (await birthdayHeight(source, birthday))) {
    await app.store.write(async (writer) =>
      saveWallet(writer, { ...(await loadWallet(writer, id)).record, birthday: since }),
    );
  }
  await run(app, id, task, { againFrom });
  return walletBalance(app, id);
}

/** From the next sync on, the wallet is searched until `gap` addresses in a row are unused, back to its birthday. */
export async function setGap(app: App, ref: string, gap: number): Promise<void> {
  await app.store.write(async (writer) => {
    const { id } = (await loadWallet(writer, ref)).record;
    const summary = await readSummary(writer, id);
    const deeper = gap > (summary.gap ?? 0);
    await writeSummary(writer, id, { ...summary, wantedGap: gap, ...(deeper && { scan: 'needed', scanId: null }) });
  });
  announce(app);
}

/** A sync that nobody asked for. A failure shows in the balance, as stale figures. */
export async function syncUnasked(app: App, walletId: string, options: PassOptions = {}): Promise<void> {
  try {
    await run(app, walletId, {}, { ...options, patient: false });
  } catch (error) {
    if (!isNodeProblem(error) && !hasCode(error, 'cancelled', 'locked', 'no-such-wallet')) throw error;
  }
}

/** Freshens a wallet in the course of other work, which neither a node that is away nor a long scan may hold up. */
export async function trySync(app: App, walletId: string): Promise<void> {
  if (!(await comesToRest(app, walletId)) || isPaused(app, walletId)) return;
  const { scan } = await app.store.read((reader) => readSummary(reader, walletId));
  if (scan === 'needed') return;
  const synced = syncUnasked(app, walletId);
  if (await comesToRest(app, walletId)) return synced;
  synced.catch((error: unknown) => app.log.note('a scan failed', error));
}

/** Has the node watch every address handed out. With no node, the next sync widens the watch and looks back. */
export async function widenWatch(app: App, walletId: string): Promise<void> {
  const beyond = await app.store.read(async (reader) => {
    const [{ watched, scan }, next] = [await readSummary(reader, walletId), await nextIndexes(reader, walletId)];
    return scan !== 'needed' && BRANCHES.some((branch) => next[branch] - 1 > watched[branch]);
  });
  if (beyond && (await comesToRest(app, walletId))) await syncUnasked(app, walletId);
}

/** For a wallet that was deleted. A node that is away keeps watching it, which does no harm. */
export async function forgetWatch(app: App, wallet: Wallet): Promise<void> {
  await stopOrphanRuns(
    app,
    (await app.store.read(listWalletRecords)).map(({ id }) => id),
  );
  try {
    await (await openSource(app, { patient: false })).forget?.(wallet);
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    app.log.note('unloading a watch wallet failed', error);
  }
}
