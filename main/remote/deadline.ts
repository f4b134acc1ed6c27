import { cancelled } from '../../shared/errors';

export interface Deadline {
  timeoutMs: number;
  signal?: AbortSignal;
}

/** Stops waiting for `work`, which goes on unless the caller ends it. */
export function within<T>(work: Promise<T>, { timeoutMs, signal }: Deadline, late: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = Number.isFinite(timeoutMs) ? setTimeout(() => fail(late()), timeoutMs) : undefined;
    const cancel = (): void => fail(cancelled());
    function settle(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    }
    function fail(error: unknown): void {
      settle();
      reject(error);
    }
    signal?.addEventListener('abort', cancel);
    work.then((value) => {
      settle();
      resolve(value);
    }, fail);
    if (signal?.aborted) cancel();
  });
}

export function untilCancelled<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return within(work, { timeoutMs: Number.POSITIVE_INFINITY, signal }, cancelled);
}
