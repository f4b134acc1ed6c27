import type { z } from 'zod';
import { type MethodName, methods } from '../../shared/api';
import { QuorateError } from '../../shared/errors';
import { locked } from '../store/faults';
import type { Call } from './context';
import { type Area, SERVICES } from './handlers';
import type { Session } from './session/session';

type Handler = (session: Session, input: unknown, call: Call) => Promise<unknown>;

async function handlerFor(name: MethodName): Promise<Handler> {
  const handlers: object = await SERVICES[name.slice(0, name.indexOf('.')) as Area]();
  return (handlers as Record<MethodName, Handler>)[name];
}

function isMethod(name: string): name is MethodName {
  return Object.hasOwn(methods, name);
}

/** Names the field and the rule, never the value, which may be a secret. */
function badRequest(name: MethodName, { issues }: z.ZodError): QuorateError {
  const [issue] = issues;
  const field = issue?.path.join('.') || 'input';
  return new QuorateError('bad-request', `The ${field} given to ${name} is not valid: ${issue?.message}.`, {
    details: { field },
  });
}

/** The one way in: every shell's calls are checked against the contract here. */
export async function dispatch(session: Session, name: string, input: unknown, call: Call): Promise<unknown> {
  if (!isMethod(name)) throw new QuorateError('unknown-method', 'Quorate has no such method.');
  const method = methods[name];
  if (!method.whileLocked && !session.unlocked) throw locked();
  const parsed = method.input.safeParse(input);
  if (!parsed.success) throw badRequest(name, parsed.error);

  // Locking stops whatever was using the store.
  const causes = method.whileLocked ? [call.signal] : [call.signal, session.lockSignal];
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  for (const cause of causes) cause.aborted ? abort() : cause.addEventListener('abort', abort);
  try {
    const handler = await handlerFor(name);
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
