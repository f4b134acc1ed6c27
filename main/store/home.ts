import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Environment } from '../../shared/environment';
import { NETWORKS, type Network } from '../../shared/networks';
import { OWNER_FILE } from './files';

/** The data folder, the same for the desktop app and the CLI. */
export function homeFolder(env: Environment): string {
  if (env.QUORATE_HOME) return resolve(env.QUORATE_HOME);
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Quorate');
  if (process.platform === 'win32') return join(env.APPDATA ?? join(homedir(), 'AppData', 'Roaming'), 'Quorate');
  return join(env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'Quorate');
}

export const storePath = (folder: string, network: Network): string => join(folder, `${network}.sqlite`);

export const networksInUse = (home: string): Network[] =>
  NETWORKS.filter((network) => existsSync(storePath(home, network)));

const lastNetworkPath = (home: string): string => join(home, 'last-network');

/** The network that the window opens on. */
export function lastNetwork(home: string): Network | undefined {
  const inUse = networksInUse(home);
  const last = existsSync(lastNetworkPath(home)) ? readFileSync(lastNetworkPath(home), 'utf8') : undefined;
  return inUse.find((network) => network === last) ?? inUse[0];
}

export function rememberNetwork(home: string, network: Network): void {
  if (lastNetwork(home) !== network) writeFileSync(lastNetworkPath(home), network, { mode: OWNER_FILE });
}
