import { parseDescriptor } from '../descriptor/wallet';
import { fillKeys, fillScripts, fillVerdict, type Job } from './jobs';
import { type Fill, fillNext } from './slots';

function fillOf(job: Job): Fill {
  if (job.kind === 'signatures') return fillVerdict;
  const wallet = parseDescriptor(job.descriptor, job.network);
  return job.kind === 'keys' ? fillKeys(wallet, job.places) : fillScripts(wallet, job.chunks);
}

/** A helper's share of a job: all that nobody else has begun. */
export function answer(job: Job): void {
  const fill = fillOf(job);
  while (fillNext(job.slots, fill));
}

export { loadCurveAhead as getReady } from '../curve';
