import { join } from 'node:path';
import { Worker } from 'node:worker_threads';

/** The build turns each `NAME.worker.ts` into a script of its own. */
export function startWorker(name: string, workerData: unknown): Worker {
  return new Worker(join(BUNDLE_FOLDER, `${name}.worker.js`), { workerData });
}
