import { QuorateError } from '../../../shared/errors';

/** Not a descriptor at all. */
export function badDescriptor(reason: string): QuorateError {
  return new QuorateError('bad-descriptor', `The descriptor is not valid: ${reason}. Export it again from its source.`);
}

/** Valid, but not a wallet that Quorate could spend from. */
export function unsupported(reason: string): QuorateError {
  return new QuorateError('unsupported-descriptor', `Quorate cannot use this descriptor: ${reason}.`);
}

/** Valid, but money sent to it could be stolen or stuck. */
export function unsafe(reason: string): QuorateError {
  return new QuorateError('unsafe-policy', `This policy is not safe: ${reason}. Send no money to it.`);
}

export function duplicateKey(reason: string): QuorateError {
  return new QuorateError('duplicate-key', `${reason} Each cosigner needs a key of their own.`);
}

export function checkThreshold(threshold: number, count: number): void {
  if (Number.isInteger(threshold) && threshold >= 1 && threshold <= count) return;
  throw new QuorateError(
    'bad-threshold',
    `A quorum of ${threshold} of ${count} is not possible. The threshold must be from 1 to the number of keys.`,
    { details: { threshold, keys: count } },
  );
}

export function checkKeyCount(count: number, most: number, what: string): void {
  if (count <= most) return;
  throw new QuorateError('too-many-keys', `${what} takes at most ${most} keys, and this has ${count}.`, {
    details: { keys: count, limit: most },
  });
}
