import { join } from 'node:path';
import { QuorateError } from '../../../shared/errors';
import { endpointIn, type NodeFolder, stopCleanly } from '../../chain/bitcoind/folder';
import type { NodeProcess } from '../../chain/bitcoind/process';
import type { Endpoint } from '../../chain/core/endpoint';
import type { App, Resource } from '../context';

export function practiceFolder(app: App): string {
  return join(app.home, 'practice');
}

export function practiceChain(app: App): NodeFolder {
  return { folder: join(practiceFolder(app), 'chain'), network: 'regtest' };
}

/** Locking leaves practice, so the node runs for as long as the practice store is open. */
export const practiceNode: Resource<{ at: NodeFolder; running: NodeProcess | null }> = {
  lifetime: 'unlocked',
  open: (app) => ({ at: practiceChain(app), running: null }),
  close: ({ at, running }) => (running ? stopCleanly(at, running) : undefined),
};

export function practiceEndpoint(app: App): Endpoint {
  const { at, running } = app.use(practiceNode);
  if (running) return endpointIn(at, running.port);
  throw new QuorateError('node-unreachable', 'The practice chain has stopped. Leave practice, and start it again.');
}
