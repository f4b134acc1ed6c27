import { QuorateError } from '../../../shared/errors';
import { type Signable, signingPath } from '../../bitcoin/review/signable';

/** The path that these keys are to sign on. A refusal comes before the user pages through a payment in vain. */
export function pathFor(request: Signable, keyIndexes: number[]): number {
  const pathIndex = signingPath(request, keyIndexes);
  if (pathIndex !== undefined) return pathIndex;
  throw new QuorateError(
    'not-on-path',
    'This device has no part in the chosen way of spending. Connect another cosigner, or start again with another path.',
  );
}
