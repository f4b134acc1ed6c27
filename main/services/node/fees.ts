import type { FeeEstimates } from '../../../shared/api/node';
import { isNodeProblem } from '../../chain/errors';
import type { OpenOptions } from '../../chain/source';
import type { App, Resource } from '../context';
import { openSource } from './connection';

/** A failure is remembered too, so that a quote for each keystroke does not wait on a node that is away. */
const KEEP_MS = { answer: 30_000, failure: 3_000 };

const lastAnswer: Resource<{ fees: FeeEstimates | null; expiresAt: number }> = {
  lifetime: 'unlocked',
  open: () => ({ fees: null, expiresAt: 0 }),
};

export async function freshFees(app: App, options: OpenOptions): Promise<FeeEstimates> {
  const last = app.use(lastAnswer);
  const fees = await (await openSource(app, options)).fees();
  Object.assign(last, { fees, expiresAt: Date.now() + KEEP_MS.answer });
  return fees;
}

/** Recent fees, or null with no node, for work that must go on without one. Not for use inside a store transaction. */
export async function knownFees(app: App): Promise<FeeEstimates | null> {
  const last = app.use(lastAnswer);
  if (Date.now() < last.expiresAt) return last.fees;
  try {
    return await freshFees(app, { patient: false });
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    Object.assign(last, { fees: null, expiresAt: Date.now() + KEEP_MS.failure });
    return null;
  }
}

/** However old, and with no call to the node. */
export function lastKnownFees(app: App): FeeEstimates | null {
  return app.use(lastAnswer).fees;
}

export function forgetFees(app: App): void {
  Object.assign(app.use(lastAnswer), { fees: null, expiresAt: 0 });
}
