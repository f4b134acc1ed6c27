import { useEffect, useRef, useState } from 'react';
import type { InputOf, MethodName, ResultOf } from '../../shared/api';
import type { Progress } from '../../shared/api/events';
import { QuorateError, reportOf } from '../../shared/errors';
import { call, refreshAll } from './api';

export type Caller = <Name extends MethodName>(method: Name, input: InputOf<Name>) => Promise<ResultOf<Name>>;

export interface ActionState {
  pending: boolean;
  progress: Progress | null;
  error: QuorateError | null;
  cancel(): void;
  reset(): void;
}

export interface Action<Input, Result> extends ActionState {
  /** Never fails: undefined means that it was cancelled, or that `error` is set. */
  run(input: Input): Promise<Result | undefined>;
}

interface Options {
  /** For a wait on a device, which makes no sense once its screen is gone. */
  cancelOnUnmount?: boolean;
}

const IDLE = { pending: false, progress: null, error: null };

function coded(error: unknown): QuorateError {
  if (error instanceof QuorateError) return error;
  console.error(error);
  const { code, message } = reportOf(error);
  return new QuorateError(code, message, { cause: error });
}

/** Work that the user starts. It runs once at a time, and what the window shows is read again before `onDone`. */
export function useTask<Input = void, Result = void>(
  work: (call: Caller, input: Input) => Promise<Result>,
  onDone?: (result: Result) => void,
  { cancelOnUnmount = false }: Options = {},
): Action<Input, Result> {
  const [state, setState] = useState<Pick<ActionState, keyof typeof IDLE>>(IDLE);
  const running = useRef<AbortController | null>(null);
  const latestOnDone = useRef(onDone);
  latestOnDone.current = onDone;

  useEffect(() => (cancelOnUnmount ? () => running.current?.abort() : undefined), [cancelOnUnmount]);

  async function run(input: Input): Promise<Result | undefined> {
    if (running.current) return undefined;
    const controller = new AbortController();
    running.current = controller;
    setState({ ...IDLE, pending: true });
    const onProgress = (progress: Progress): void => setState({ ...IDLE, pending: true, progress });
    let result: Result;
    try {
      result = await work((method, args) => call(method, args, { signal: controller.signal, onProgress }), input);
      await refreshAll();
    } catch (thrown) {
      const error = coded(thrown);
      setState({ ...IDLE, error: error.code === 'cancelled' ? null : error });
      void refreshAll();
      return undefined;
    } finally {
      running.current = null;
    }
    setState(IDLE);
    latestOnDone.current?.(result);
    return result;
  }

  return {
    ...state,
    run,
    cancel: () => running.current?.abort(),
    reset: () => setState((current) => ({ ...current, error: null })),
  };
}

export function useAction<Name extends MethodName>(
  method: Name,
  onDone?: (result: ResultOf<Name>) => void,
  options?: Options,
): Action<InputOf<Name>, ResultOf<Name>> {
  return useTask((send, input: InputOf<Name>) => send(method, input), onDone, options);
}
