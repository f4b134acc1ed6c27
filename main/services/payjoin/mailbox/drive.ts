import { hasCode, type QuorateError, reportOf } from '../../../../shared/errors';
import { isNodeProblem } from '../../../chain/errors';
import { pause } from '../../../chain/task';
import type { Directory } from '../../../remote/directory';
import type { Collection } from '../../../store/records';
import type { App } from '../../context';
import { advance, findSession, type Session } from './records';
import { directoryOf, storedKey } from './servers';

/** One side of the protocol. A step does at most one exchange of each kind, and stores what came of it. */
export interface Side<S extends Session & { state: string }> {
  sessions: Collection<S>;
  step(app: App, session: S, directory: Directory): Promise<void>;
  /** For a session past its deadline whose directory cannot be reached. */
  giveUp(app: App, session: S, cause: QuorateError): Promise<void>;
}

/** A directory that answers at once must not be asked in a tight loop. */
const LEAST_STEP_MS = 1000;
const MAX_BACK_OFF_MS = 60_000;
/** Failures in a row after which a caller is told, and after which an overdue session is ended. */
const PATIENCE = 3;

function mayPass(error: unknown): error is QuorateError {
  const codes = [
    'payjoin-unreachable',
    'payjoin-timeout',
    'payjoin-bad-reply',
    'payjoin-stale-keys',
    'payjoin-directory-refused',
  ];
  return isNodeProblem(error) || hasCode(error, ...codes);
}

/** Takes steps for as long as `goOn` holds. With `insist`, failures only slow it down. */
export async function drive<S extends Session & { state: string }>(
  app: App,
  side: Side<S>,
  id: string,
  { goOn, signal, insist = false }: { goOn(session: S): boolean; signal: AbortSignal; insist?: boolean },
): Promise<S> {
  const read = (): Promise<S> => app.store.read((reader) => findSession(reader, side.sessions, id));
  let failures = 0;
  let session = await read();
  while (goOn(session)) {
    const startedAt = Date.now();
    const directory = await directoryOf(app, session, signal);
    try {
      await side.step(app, session, directory);
      failures = 0;
    } catch (error) {
      if (!mayPass(error)) throw error;
      failures++;
      if (failures >= PATIENCE && Date.now() > session.deadline) await side.giveUp(app, session, error);
      else if (!session.problem) await advance(app, side.sessions, session, { problem: reportOf(error) } as Partial<S>);
      if (failures >= PATIENCE && !insist && goOn(await read())) throw error;
    }
    const before = session;
    session = await read();
    const gateway = storedKey(directory.gateway);
    const recovered = failures === 0 && session.problem !== null && isPassing(session);
    if (recovered || gateway.publicKey !== session.gateway.publicKey || gateway.id !== session.gateway.id) {
      await advance(app, side.sessions, session, { gateway, ...(recovered && { problem: null }) } as Partial<S>);
      session = await read();
    }
    if (session.state !== before.state || !goOn(session)) continue;
    const backOffMs = failures === 0 ? 0 : Math.min(MAX_BACK_OFF_MS, LEAST_STEP_MS * 2 ** (failures - 1));
    await pause(Math.max(backOffMs, startedAt + LEAST_STEP_MS - Date.now(), 0), signal);
    session = await read();
  }
  return session;
}

/** In these states a problem is only that of the last attempt. In the others it says why the session ended. */
function isPassing({ state }: { state: string }): boolean {
  return ['posting', 'waiting', 'proposed', 'listening', 'signing', 'replied'].includes(state);
}
