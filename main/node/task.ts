import { setTimeout as delay } from 'node:timers/promises';
import type { Progress } from '../../shared/api/events';
import { throwIfCancelled } from '../../shared/errors';

/** How long work is watched and stopped. */
export interface Task {
  signal?: AbortSignal;
  progress?(progress: Progress): void;
}

/** Waits, or throws `cancelled` as soon as the signal says so. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  try {
    await delay(milliseconds, undefined, { signal });
  } catch (error) {
    throwIfCancelled(signal);
    throw error;
  }
}
