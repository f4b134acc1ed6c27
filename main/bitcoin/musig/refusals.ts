import { QuorateError } from '../../../shared/errors';
import type { RoundFault } from './rounds';

const RESTART = 'Start the signing again, which makes new nonces.';

/** The code, what is wrong, and what to do. `name` can start a sentence. */
export function roundFaultWords(
  fault: Exclude<RoundFault, 'unverifiable'>,
  name: string,
  input: string,
): { code: string; what: string; next: string } {
  switch (fault) {
    case 'stale':
      return {
        code: 'stale-attempt',
        what: 'This belongs to an earlier attempt at signing, which was given up.',
        next: 'Send the cosigner the payment as it is now.',
      };
    case 'second-nonce':
      return {
        code: 'nonce-conflict',
        what: `${name} already has another nonce for ${input} in this attempt.`,
        next: `If the signer has lost its first one, it cannot go on. ${RESTART}`,
      };
    case 'bad-nonce':
      return {
        code: 'bad-nonce',
        what: `The nonce of ${name} on ${input} is not valid.`,
        next: 'Have that cosigner do the first round again.',
      };
    case 'early-share':
      return {
        code: 'missing-nonce',
        what: `The share of ${name} on ${input} cannot be checked, because a cosigner's nonce is missing.`,
        next: 'Add every reply from the first round, and then this one.',
      };
    case 'bad-share':
      return {
        code: 'bad-signature',
        what: `The share of ${name} on ${input} does not verify against this attempt's nonces.`,
        next: RESTART,
      };
  }
}

export function nonceLost(why: string): QuorateError {
  return new QuorateError('nonce-lost', `${why} No money is at risk. ${RESTART}`);
}

export function waitingForNonces(): QuorateError {
  return new QuorateError(
    'musig-waiting',
    'This cosigner has done the first round, and can sign once the others have too. The payment shows whose turn it is.',
  );
}
