import { useEffect, useRef, useState } from 'react';
import type { Progress } from '../../../shared/api/events';
import { hasCode, QuorateError, reportOf } from '../../../shared/errors';
import { t } from '../../language';
import type { Caller } from '../../state/action';
import { call, refreshAll } from '../../state/api';

/** What the user puts right on the Ledger itself, so that the work can go on with no click here. */
const NOT_READY = ['ledger-not-found', 'ledger-locked', 'ledger-app-closed', 'ledger-wrong-app'];
const LOOK_AGAIN_MS = 1000;

export type DeviceState<Result> =
  | { phase: 'idle' }
  | { phase: 'working'; progress: Progress | null }
  | { phase: 'waiting' | 'failed'; error: QuorateError }
  | { phase: 'done'; result: Result };

export type DeviceWork<Result> = (call: Caller) => Promise<Result>;

export interface DeviceTask<Result> {
  state: DeviceState<Result>;
  /** `first` runs ahead of the work, such as a registration that it turned out to need. */
  start(first?: DeviceWork<unknown>): void;
  cancel(): void;
}

interface Options<Result> {
  atOnce?: boolean;
  onDone?: ((result: Result) => void) | undefined;
}

/** Work on a device: it waits for the device to be ready, and ends with the screen that shows it. */
export function useDeviceTask<Result>(work: DeviceWork<Result>, options: Options<Result> = {}): DeviceTask<Result> {
  const [state, setState] = useState<DeviceState<Result>>({ phase: 'idle' });
  const running = useRef<AbortController | null>(null);
  const latest = useRef({ work, options, start });
  latest.current = { work, options, start };

  async function whenReady<T>(step: DeviceWork<T>, signal: AbortSignal): Promise<T> {
    const onProgress = (progress: Progress): void => {
      if (!signal.aborted) setState({ phase: 'working', progress });
    };
    for (;;) {
      signal.throwIfAborted();
      try {
        return await step((method, input) => call(method, input, { signal, onProgress }));
      } catch (error) {
        if (signal.aborted || !hasCode(error, ...NOT_READY)) throw error;
        setState({ phase: 'waiting', error });
        await new Promise((resolve) => setTimeout(resolve, LOOK_AGAIN_MS));
      }
    }
  }

  async function run(first: DeviceWork<unknown> | undefined, signal: AbortSignal): Promise<void> {
    try {
      if (first) await whenReady(first, signal);
      const result = await whenReady(latest.current.work, signal);
      if (signal.aborted) return;
      setState({ phase: 'done', result });
      latest.current.options.onDone?.(result);
    } catch (error) {
      if (signal.aborted) return;
      const { code, message, details } = reportOf(error);
      setState({ phase: 'failed', error: new QuorateError(code, message, { details, cause: error }) });
    } finally {
      void refreshAll();
    }
  }

  function start(first?: DeviceWork<unknown>): void {
    running.current?.abort();
    running.current = new AbortController();
    setState({ phase: 'working', progress: null });
    void run(first, running.current.signal);
  }

  useEffect(() => {
    // After a tick, because React may mount twice, and a device cannot be asked and then un-asked.
    const timer = setTimeout(() => latest.current.options.atOnce && latest.current.start());
    return () => {
      clearTimeout(timer);
      running.current?.abort();
    };
  }, []);

  function cancel(): void {
    running.current?.abort();
    const next = state.phase === 'working' ? ` ${t('If the device still shows the request, reject it there.')}` : '';
    const error = new QuorateError('cancelled', t('Cancelled.{next}', { next }));
    setState({ phase: 'failed', error });
  }

  return { state, start, cancel };
}
