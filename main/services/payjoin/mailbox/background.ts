import { hasCode } from '../../../../shared/errors';
import type { App, Resource } from '../../context';
import { isReceiving, isSending, listSessions, RECEIVING, SENDING } from './records';

const RUNNING: Resource<{ stop: AbortController; loops: Map<string, Promise<void>> }> = {
  lifetime: 'unlocked',
  open: () => ({ stop: new AbortController(), loops: new Map() }),
  close: ({ stop }) => stop.abort(),
};

/** Keeps every open session going while a window is unlocked. The cryptography loads only if there is one. */
export async function resumeSessions(app: App): Promise<void> {
  if (app.host.shell === 'cli') return;
  const { stop, loops } = app.use(RUNNING);
  const options = { signal: stop.signal, insist: true };
  function keep(id: string, work: () => Promise<unknown>): void {
    if (loops.has(id)) return;
    const ended = work().then(
      () => void loops.delete(id),
      // One that failed unexpectedly stays listed, and so waits for the next unlock.
      (error: unknown) => {
        if (!hasCode(error, 'cancelled', 'locked', 'no-such-payjoin')) app.log.note('a payjoin stopped', error);
      },
    );
    loops.set(id, ended);
  }
  for (const { id } of (await app.store.read((reader) => listSessions(reader, SENDING))).filter(isSending)) {
    keep(id, async () =>
      (await import('./drive')).drive(app, (await import('./sender')).sendingSide, id, { ...options, goOn: isSending }),
    );
  }
  for (const { id } of (await app.store.read((reader) => listSessions(reader, RECEIVING))).filter(isReceiving)) {
    keep(id, async () =>
      (await import('./drive')).drive(app, (await import('./receiver')).receivingSide, id, {
        ...options,
        goOn: isReceiving,
      }),
    );
  }
}
