import { throwIfCancelled } from '../../../shared/errors';
import { isNodeProblem } from '../errors';
import { pause } from '../task';
import type { Connection } from './connection';
import type { Command } from './transport';

export const POLL_MS = 500;
const DAY_MS = 24 * 60 * 60 * 1000;

interface LongCall {
  command: Command;
  /** Asks the node how far it is. Its ordinary time-out is what notices a node that has hung. */
  poll(node: Connection): Promise<void>;
  /** Stops the work in the node, which would otherwise go on after we hang up. */
  abort?: Command;
  signal: AbortSignal | undefined;
}

/** Runs a call that may take hours, and gives its unchecked answer. */
export async function longCall(node: Connection, { command, poll, abort, signal }: LongCall): Promise<unknown> {
  throwIfCancelled(signal);
  const finished = new AbortController();
  const finish = (): void => finished.abort();
  const line = node.with({ signal: finished.signal });
  async function pollForever(): Promise<never> {
    for (;;) {
      await pause(POLL_MS, finished.signal);
      await poll(line);
    }
  }

  signal?.addEventListener('abort', finish);
  try {
    return (await Promise.race([line.batch([command], { timeoutMs: DAY_MS, once: true }), pollForever()]))[0];
  } catch (error) {
    if (signal?.aborted && abort) {
      await node
        .with({ signal: undefined, patient: false })
        .batch([abort])
        .catch((failure: unknown) => {
          if (!isNodeProblem(failure)) throw failure;
        });
    }
    throw error;
  } finally {
    signal?.removeEventListener('abort', finish);
    finish();
  }
}
