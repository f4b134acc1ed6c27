import type { MethodName } from '../../shared/api';
import { QuorateError } from '../../shared/errors';
import { locked } from '../store/faults';
import { badRequest, ruleInWords } from './bad-request';
import type { Call } from './context';
import { methodNamed } from './contracts';
import { type Area, SERVICES } from './handlers';
import type { Session } from './session/session';

type Handler = (session: Session, input: unknown, call: Call) => Promise<unknown>;

async function handlerFor(name: MethodName): Promise<Handler> {
  // It needs no store and no node, which is most of its area's code.
  if (name === 'payment.combine') return (await import('./payments/combine-handler')).combineHandler as Handler;
  const handlers: object = await SERVICES[name.slice(0, name.indexOf('.')) as Area]();
  return (handlers as Record<MethodName, Handler>)[name];
}

/** The one way in: every shell's calls are checked against the contract here. */
export async function dispatch(session: Session, name: string, input: unknown, call: Call): Promise<unknown> {
  const method = await methodNamed(name);
  if (!method) throw new QuorateError('unknown-method', 'Quorate has no such method.');
  if (!method.whileLocked && !session.unlocked) throw locked();
  const parsed = method.input.safeParse(input, { error: ruleInWords });
  if (!parsed.success) throw badRequest(parsed.error);

  // Locking stops whatever was using the store.
  const causes = method.whileLocked ? [call.signal] : [call.signal, session.lockSignal];
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  for (const cause of causes) cause.aborted ? abort() : cause.addEventListener('abort', abort);
  try {
    const handler = await handlerFor(name as MethodName);
    return await handler(session, parsed.data, {
      signal: stop.signal,
      progress(progress) {
        // Somebody who is working through a device's screens is not idle.
        if (progress.step) session.idle.touch();
        call.progress(progress);
      },
    });
  } catch (error) {
    session.log.note(`${name} failed`, error);
    throw error;
  } finally {
    for (const cause of causes) cause.removeEventListener('abort', abort);
  }
}
