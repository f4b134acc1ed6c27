import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import type { ResultOf } from '../../../shared/api';
import type { App } from '../context';
import { startWorker } from '../workers';
import type { Files } from './combine';

/** From some 150 inputs a thread saves more than it costs. Its work needs all replies parsed at once, hence the limit. */
const HELPED_BYTES = { least: 350_000, most: 4_000_000 };

/** The helper starts first, and is ready by the time that the rest of the code has loaded. */
export async function combineFiles(app: App, files: Files): Promise<ResultOf<'payment.combine'>> {
  const bytes = files.signed.reduce((sum, { length }) => sum + length, files.original.length);
  const helped = bytes >= HELPED_BYTES.least && bytes <= HELPED_BYTES.most && availableParallelism() > 1;
  const helper = helped ? startWorker('curve', null) : null;
  // A helper that fails costs only time. It is never terminated, which can abort the process in a native call.
  const ended = helper && once(helper, 'exit').catch((error: unknown) => app.log.note('a thread failed', error));
  try {
    const { combine } = await import('./combine');
    return await combine(files, app.namedNetwork, helper ? (lot) => helper.postMessage(lot) : undefined);
  } finally {
    helper?.postMessage(null);
    await ended;
  }
}
