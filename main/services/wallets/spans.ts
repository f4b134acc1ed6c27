import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { must, throwIfCancelled } from '../../../shared/errors';
import { BRANCHES, type Branch, type Place } from '../../../shared/policy';
import { scriptToAddress } from '../../bitcoin/address';
import { timeSlice } from '../../bitcoin/time-slice';
import type { Wallet } from '../../bitcoin/wallet';
import { startWorker } from '../workers';
import { CHUNK_SIZE, chunksOf, newJob, placesOf, type Span, type SpanJob, STATE, slotOf, take } from './span-job';

/** About a quarter of a second of work. Below it, a thread takes longer to start than it saves. */
const KEYS_WORTH_A_THREAD = 6000;
const MAX_HELPERS = 3;

/** Resolves once they have all ended. They are never terminated, which can abort the process in a native call. */
function startThreads(job: SpanJob): Promise<unknown> {
  const workers = Array.from({ length: Math.min(availableParallelism() - 1, MAX_HELPERS) }, () =>
    startWorker('derive', job),
  );
  // A helper that fails costs only time, since the main thread derives whatever it finds unfilled.
  return Promise.allSettled(workers.map((worker) => once(worker, 'exit')));
}

/** Visits each script of the spans in order, giving way to other calls, and using spare cores for a long run. */
export async function forEachScript(
  wallet: Wallet,
  spans: readonly Span[],
  visit: (place: Place, script: Uint8Array) => void,
  { signal, startHelpers = startThreads }: { signal?: AbortSignal; startHelpers?: typeof startThreads } = {},
): Promise<void> {
  const chunks = chunksOf(spans);
  const job = chunks.length * CHUNK_SIZE * wallet.keys.length >= KEYS_WORTH_A_THREAD ? newJob(wallet, chunks) : null;
  const helpersEnded = job && startHelpers(job);
  const work = timeSlice();
  try {
    for (const [chunk, span] of chunks.entries()) {
      // A chunk that a helper has only begun is derived again, since that helper may have failed.
      const filled = job !== null && take(job, chunk) === STATE.filled;
      for (const [at, place] of placesOf(span).entries()) {
        visit(place, filled ? slotOf(job, chunk, at).slice() : wallet.scriptAt(place));
        if (work.due()) await work.rest();
      }
      throwIfCancelled(signal);
    }
  } finally {
    if (job) for (const chunk of chunks.keys()) take(job, chunk);
    await helpersEnded;
  }
}

/** The first `count` addresses of each branch. */
export async function firstAddresses(
  wallet: Wallet,
  count: number,
  signal?: AbortSignal,
): Promise<Record<Branch, string[]>> {
  const addresses: Record<Branch, string[]> = { receive: [], change: [] };
  const spans = BRANCHES.map((branch) => ({ branch, from: 0, count }));
  const add = ({ branch }: Place, script: Uint8Array): void => {
    addresses[branch].push(must(scriptToAddress(script, wallet.network)));
  };
  await forEachScript(wallet, spans, add, { signal });
  return addresses;
}
