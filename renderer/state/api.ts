import { keepPreviousData, QueryClient, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { InputOf, MethodName, ResultOf } from '../../shared/api';
import type { Progress, Topic } from '../../shared/api/events';
import { QuorateError } from '../../shared/errors';
import { bridge } from '../bridge';
import { said, t } from '../language';

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export type Query<T> = UseQueryResult<T, QuorateError>;

// Main is on this computer, so the browser's idea of being offline must not pause anything.
export const queryClient = new QueryClient({
  defaultOptions: { queries: { retry: false, networkMode: 'always', refetchOnWindowFocus: true, gcTime: 60_000 } },
});

/** Calls main. Fails only with a `QuorateError`. */
export async function call<Name extends MethodName>(
  method: Name,
  input: InputOf<Name>,
  { signal, onProgress }: CallOptions = {},
): Promise<ResultOf<Name>> {
  const callId = crypto.randomUUID();
  const cancel = (): void => bridge.cancel(callId);
  signal?.addEventListener('abort', cancel);
  const unsubscribe =
    onProgress &&
    bridge.subscribe((event) => {
      if (event.type === 'progress' && event.callId === callId) onProgress(event.progress);
    });
  try {
    const reply = await bridge.call({ callId, method, input }).catch((cause: unknown) => {
      throw new QuorateError('disconnected', t('Quorate is not answering. Start it again; nothing is lost.'), {
        cause,
      });
    });
    if (reply.ok) return reply.value as ResultOf<Name>;
    if (reply.error.code === 'locked') void refresh(AFFECTED.session);
    throw new QuorateError(reply.error.code, said(reply.error.message), { details: reply.error.details });
  } finally {
    signal?.removeEventListener('abort', cancel);
    unsubscribe?.();
  }
}

/** Reads from main, and again whenever the answer may have changed. With a null input, it waits. */
export function useApi<Name extends MethodName>(
  method: Name,
  input: InputOf<Name> | null,
  { refetchMs, keepPrevious = false }: { refetchMs?: number; keepPrevious?: boolean } = {},
): Query<ResultOf<Name>> {
  return useQuery<ResultOf<Name>, QuorateError>({
    queryKey: [method, input],
    queryFn: ({ signal }) => call(method, input as InputOf<Name>, { signal }),
    enabled: input !== null,
    refetchInterval: refetchMs ?? false,
    placeholderData: keepPrevious ? keepPreviousData : undefined,
  });
}

/** The methods whose answers each topic changes. */
const AFFECTED: Record<Topic, RegExp> = {
  session: /^session\./,
  node: /^(node\.|chain\.balance$)/,
  wallets: /^(wallet|chain|coin|payment|proof|key|bsms|spend|contact|remote)\./,
  payments: /^(payment|proof|coin|chain|remote)\./,
  devices: /^(ledger|external)\./,
  payjoin: /^(payjoin|payment)\./,
  remote: /^remote\./,
};

/** Answers that come from a node or a device may be slow, so nothing waits for them after an action. */
const SLOW = /^(price\.|node\.|ledger\.|external\.command|spend\.|file\.exportOptions)/;
const STORED = /^(session|contact|explorer|wallet|key|bsms|chain|coin|payment|proof|payjoin|remote)\./;

/**
 * An answer that is on its way may predate the change, so it is asked for again once it has come. Cancelling it
 * instead would let a run of changes starve a slow question.
 */
async function refresh(methods: RegExp): Promise<void> {
  const affected = queryClient
    .getQueryCache()
    .findAll({ predicate: ({ queryKey }) => methods.test(String(queryKey[0])) });
  // By identity: to match a key, the library hashes it once for each answer that it holds.
  function ask(...queries: typeof affected): Promise<void> {
    const wanted = new Set(queries);
    return queryClient.invalidateQueries({ predicate: (query) => wanted.has(query) }, { cancelRefetch: false });
  }
  const coming = affected.filter(({ state }) => state.fetchStatus === 'fetching');
  const resting = affected.filter(({ state }) => state.fetchStatus !== 'fetching');
  await Promise.all([ask(...resting), ...coming.map((query) => ask(query).then(() => ask(query)))]);
}

/** Resolves once the window shows what the store now holds. Listing USB devices runs a program, so it is left out. */
export function refreshAll(): Promise<void> {
  void refresh(SLOW);
  return refresh(STORED);
}

/** Once locked, nothing of the wallets stays in the window's memory, nor shows under another network. */
export function forgetAnswers(): void {
  queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'session.state' });
}

export function followChanges(): void {
  bridge.subscribe((event) => {
    if (event.type === 'changed') void refresh(AFFECTED[event.topic]);
  });
}
