import { workerData } from 'node:worker_threads';
import { parseDescriptor } from '../../bitcoin/descriptor/wallet';
import { fillFromTheEnd, type SpanJob } from './span-job';

const job = workerData as SpanJob;
fillFromTheEnd(job, parseDescriptor(job.descriptor, job.network));
