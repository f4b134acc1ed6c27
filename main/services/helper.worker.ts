import { constants, getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { must } from '../../shared/errors';
import type { Job } from '../bitcoin/parallel/jobs';
import { loaderFor } from './compiled';

const { answer, getReady } = loaderFor(BUNDLE_FOLDER).load('answer.js') as typeof import('../bitcoin/parallel/answer');
const { brief } = workerData as { brief: boolean };

// The flag is the whole process's. It is set only now, because V8 takes no stored bytecode while it is.
if (brief) setFlagsFromString('--no-turbofan');
// Beside a window, main and the page come first. Only Linux gives each thread a priority of its own.
else if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
getReady();

const port = must(parentPort);
port.on('message', (job: Job | null) => {
  if (job) return answer(job);
  if (brief) setFlagsFromString('--turbofan');
  port.close();
});
