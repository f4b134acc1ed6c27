import { expect } from 'vitest';
import { QuorateError } from '../../shared/errors';

/** Matches an error that has this code, and at least these details. */
export const refusal = (code, details = undefined) =>
  expect.objectContaining({ code, ...(details && { details: expect.objectContaining(details) }) });

/** What `work` gives, or undefined if it refuses with a code. Any other error is a fault, and is thrown. */
export function valueOrCodedError(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
    return undefined;
  }
}

/** The error that `work` throws. */
export function refusalOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('It was not refused');
}
