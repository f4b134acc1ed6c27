import { open } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Environment } from '../../../shared/environment';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';

/** The start of a file, or null if it cannot be read: a stopped node leaves no cookie. */
async function readStart(path: string, maxBytes: number): Promise<string | null> {
  const file = await open(path).catch(() => null);
  if (!file) return null;
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(maxBytes), 0, maxBytes, 0);
    return buffer.toString('utf8', 0, bytesRead);
  } catch {
    return null;
  } finally {
    await file.close();
  }
}

function coreFolders(env: Environment, platform: string): string[] {
  const home = env.HOME ?? env.USERPROFILE ?? homedir();
  if (platform === 'darwin') return [join(home, 'Library', 'Application Support', 'Bitcoin')];
  if (platform === 'win32') {
    // Core 28 moved from the first to the second, and keeps to the first where it exists.
    const roots = [env.APPDATA ?? join(home, 'AppData', 'Roaming'), env.LOCALAPPDATA ?? join(home, 'AppData', 'Local')];
    return roots.map((root) => join(root, 'Bitcoin'));
  }
  const packaged = ['snap/bitcoin-core/common/.bitcoin', '.var/app/org.bitcoincore.bitcoin-qt/data'];
  return ['.bitcoin', ...packaged].map((folder) => join(home, folder));
}

/** As Core reads bitcoin.conf: the chain's own section wins, and within a section the first value does. */
function configValue(config: string, chain: string, name: string): string | undefined {
  const values = new Map<string, string>();
  let prefix = '';
  for (const line of config.split('\n').map((text) => text.replace(/#.*/, '').trim())) {
    const equals = line.indexOf('=');
    const key = prefix + line.slice(0, equals).trim();
    if (line.startsWith('[')) prefix = `${line.slice(1, -1)}.`;
    else if (equals > 0 && !values.has(key)) values.set(key, line.slice(equals + 1).trim());
  }
  return values.get(`${chain}.${name}`) ?? values.get(name);
}

/** Where Bitcoin Core on this computer would write the network's cookie, likeliest first. */
export function cookiePaths(
  network: Network,
  env: Environment,
  platform: string = process.platform,
): Promise<string[]> {
  const { coreChain, coreFolder } = NETWORK_FACTS[network];
  return Promise.all(
    coreFolders(env, platform).map(async (folder) => {
      const config = (await readStart(join(folder, 'bitcoin.conf'), 256 * 1024)) ?? '';
      const data = configValue(config, coreChain, 'datadir') || folder;
      return resolve(data, coreFolder, configValue(config, coreChain, 'rpccookiefile') || '.cookie');
    }),
  );
}

/** The first of these files that is a cookie. Any other file is passed over, so that a setting cannot send it away. */
export async function readCookie(paths: string[]): Promise<{ user: string; password: string } | null> {
  for (const path of paths) {
    const password = /^__cookie__:([!-~]+)\s*$/.exec((await readStart(path, 256)) ?? '')?.[1];
    if (password) return { user: '__cookie__', password };
  }
  return null;
}
