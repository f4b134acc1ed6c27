import { once } from 'node:events';
import type { Finding } from '../../../shared/findings';
import { untilCancelled } from '../../remote/deadline';
import { startWorker } from '../workers';

/** Where zxcvbn's best grade begins: the one for a thief who has the file, and must pay for a slow hash at each guess. */
const ENOUGH_GUESSES = 1e10;

const WEAK: Finding = {
  code: 'weak-password',
  severity: 'warn',
  message:
    'Someone who copies the store or a backup could guess this password. Four or more unrelated words are much safer.',
};

/** The estimator's word lists take some 50 MB and a third of a second, so they live in a worker that ends with the answer. */
export async function passwordFindings(password: string, signal: AbortSignal): Promise<Finding[]> {
  const worker = startWorker('guesses', password);
  try {
    const [guesses] = await untilCancelled(once(worker, 'message'), signal);
    return guesses < ENOUGH_GUESSES ? [WEAK] : [];
  } finally {
    await worker.terminate();
  }
}
