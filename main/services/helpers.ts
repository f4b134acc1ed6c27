import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Help } from '../bitcoin/parallel/jobs';
import { startWorker } from './workers';

export interface Helpers {
  help: Help;
  /** Each ends by itself, once it has answered what it was sent. Terminating one in a native call can abort the process. */
  dismiss(): void;
}

let brief = false;

/**
 * For a command that ends in a moment, and stores nothing. V8's optimiser rests while its helpers run: it would take a
 * third of their core, to make code that comes too late.
 */
export function expectBriefRun(): void {
  brief = true;
}

/** Threads on up to `most` spare cores; null if there is none. */
export function startHelpers(most: number): Helpers | null {
  const threads = Array.from({ length: Math.min(availableParallelism() - 1, most) }, () =>
    startWorker('helper', { brief }),
  );
  if (threads.length === 0) return null;
  // A helper that fails costs only time, since whoever needs a slot fills it if nobody else has.
  void Promise.allSettled(threads.map((thread) => once(thread, 'exit')));
  function send(message: Parameters<Help>[0] | null): void {
    for (const thread of threads) thread.postMessage(message);
  }
  return { help: send, dismiss: () => send(null) };
}
