import { QuorateError } from '../../../shared/errors';

/** For work done while drawing, whose refusal is shown in place of its result. */
export function attempt<T>(work: () => T): T | QuorateError {
  try {
    return work();
  } catch (error) {
    if (error instanceof QuorateError) return error;
    throw error;
  }
}
