import { setTimeout as delay } from 'node:timers/promises';
import type { Call } from '../../shared/api/events';
import { throwIfCancelled } from '../../shared/errors';

/** How long work is watched and stopped. */
export type Task = Partial<Call>;

/** Waits, or throws `cancelled` as soon as the signal says so. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  try {
    await delay(milliseconds, undefined, { signal });
  } catch (error) {
    throwIfCancelled(signal);
    throw error;
  }
}
