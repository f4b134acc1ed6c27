/** A store's proxy, in the clear beside it, for traffic that starts while that store is locked. */
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NETWORKS, type Network } from '../../shared/networks';
import { storeFault } from './faults';
import { OWNER_FILE } from './files';

const notePath = (home: string, network: Network): string => join(home, `${network}.proxy`);

function noteOf(home: string, network: Network): string | undefined {
  const path = notePath(home, network);
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
}

export function noteProxy(home: string, network: Network, proxy: string | undefined): void {
  if (noteOf(home, network) === proxy) return;
  const path = notePath(home, network);
  try {
    if (proxy) {
      writeFileSync(`${path}.draft`, proxy, { mode: OWNER_FILE, flush: true });
      renameSync(`${path}.draft`, path);
    } else rmSync(path, { force: true });
  } catch (error) {
    throw storeFault(error);
  }
}

/** Of the first network that has one. */
export function notedProxy(home: string): string | undefined {
  return NETWORKS.map((network) => noteOf(home, network)).find(Boolean);
}
