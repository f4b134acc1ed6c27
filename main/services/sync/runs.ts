import type { Call, Progress } from '../../../shared/api/events';
import { throwIfCancelled } from '../../../shared/errors';
import type { Task } from '../../chain/task';
import type { App, Resource } from '../context';

/** What a run lends to its work. */
export interface RunTask extends Call {
  /** Progress of a scan, during which the balance is not final. */
  scanning(progress: Progress): void;
}

interface Run {
  stop: AbortController;
  /** Never rejects. */
  ended: Promise<unknown>;
  /** Null unless it has had to scan. */
  scanProgress: number | null;
  followers: Set<(progress: Progress) => void>;
}

interface Runs {
  byWallet: Map<string, Run>;
  /** Wallets whose scan the user cancelled. The background leaves them alone until the user syncs. */
  paused: Set<string>;
}

const EMIT_EVERY_MS = 1000;

const runs: Resource<Runs> = {
  lifetime: 'unlocked',
  open: () => ({ byWallet: new Map(), paused: new Set() }),
  async close({ byWallet }) {
    for (const run of byWallet.values()) run.stop.abort();
    await Promise.all([...byWallet.values()].map((run) => run.ended));
  },
};

export function scanProgressOf(app: App, walletId: string): number | null {
  return app.use(runs).byWallet.get(walletId)?.scanProgress ?? null;
}

export function isPaused(app: App, walletId: string): boolean {
  return app.use(runs).paused.has(walletId);
}

/** Waits for the wallet's run, unless that is a scan, which may take hours. Says whether the wallet is now at rest. */
export async function comesToRest(app: App, walletId: string): Promise<boolean> {
  const { byWallet } = app.use(runs);
  for (let run = byWallet.get(walletId); run; run = byWallet.get(walletId)) {
    const current = run;
    if (current.scanProgress !== null) return false;
    await new Promise((resolve) => {
      current.followers.add(() => current.scanProgress !== null && resolve(undefined));
      void current.ended.then(resolve);
    });
  }
  return true;
}

/** Whoever waits on a run sees its progress, and may cancel it. */
async function follow(run: Run, { signal, progress }: Task, onCancel: () => void): Promise<void> {
  function cancel(): void {
    if (run.scanProgress !== null) onCancel();
    run.stop.abort();
  }
  if (progress) run.followers.add(progress);
  signal?.addEventListener('abort', cancel);
  await run.ended;
  signal?.removeEventListener('abort', cancel);
}

/** Runs one piece of work at a time for each wallet. */
export async function inTurn(
  app: App,
  walletId: string,
  task: Task,
  work: (task: RunTask) => Promise<void>,
): Promise<void> {
  const { byWallet, paused } = app.use(runs);
  const pause = (): void => void paused.add(walletId);
  throwIfCancelled(task.signal);
  for (let earlier = byWallet.get(walletId); earlier; earlier = byWallet.get(walletId)) {
    await follow(earlier, task, pause);
    throwIfCancelled(task.signal);
  }
  paused.delete(walletId);

  const run: Run = { stop: new AbortController(), ended: Promise.resolve(), scanProgress: null, followers: new Set() };
  const changed = (): void => app.emit({ type: 'changed', topic: 'wallets' });
  let emittedAt = 0;
  function progress(report: Progress): void {
    for (const follower of run.followers) follower(report);
  }
  function scanning(report: Progress): void {
    run.scanProgress = report.fraction ?? 0;
    progress(report);
    if (Date.now() - emittedAt < EMIT_EVERY_MS) return;
    emittedAt = Date.now();
    changed();
  }
  const done = work({ signal: run.stop.signal, progress, scanning }).finally(() => {
    byWallet.delete(walletId);
    if (run.scanProgress !== null) changed();
  });
  run.ended = Promise.allSettled([done]);
  byWallet.set(walletId, run);
  await follow(run, task, pause);
  return done;
}

/** Stops the runs of wallets that no longer exist. */
export async function stopOrphanRuns(app: App, walletIds: readonly string[]): Promise<void> {
  for (const [walletId, run] of app.use(runs).byWallet) {
    if (walletIds.includes(walletId)) continue;
    run.stop.abort();
    await run.ended;
  }
}
