import { scryptSync } from 'node:crypto';
import type { Scrypt } from '../../services/context';

process.parentPort.once('message', ({ data }) =>
  process.parentPort.postMessage(scryptSync(...(data as Parameters<Scrypt>))),
);
