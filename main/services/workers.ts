import { join } from 'node:path';
import { Worker } from 'node:worker_threads';

/** Set by the build: the folder of the bundle, where each `NAME.worker.ts` becomes `NAME.worker.js`. */
declare const BUNDLE_FOLDER: string;

export function startWorker(name: string, workerData: unknown): Worker {
  return new Worker(join(BUNDLE_FOLDER, `${name}.worker.js`), { workerData });
}
