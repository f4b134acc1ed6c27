import { constants } from 'node:fs';
import { access, mkdir, mkdtemp, rename, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import type { Environment } from '../../../shared/environment';
import { hasCode, messageOf, QuorateError, throwIfCancelled } from '../../../shared/errors';
import { installDebianPackage, isDebian } from './debian';
import { type DownloadTask, installRelease, officialRelease } from './release';

/** Fills an empty folder so that `bin/bitcoind` in it runs. */
export type Installer = (folder: string, task: DownloadTask) => Promise<void>;

const PROGRAM = process.platform === 'win32' ? 'bitcoind.exe' : 'bitcoind';

/** Outside the data folder, which holds only what the user would want backed up. */
function cacheFolder(env: Environment): string {
  const usual =
    process.platform === 'win32'
      ? (env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local'))
      : join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(env.XDG_CACHE_HOME || usual, 'quorate', 'bitcoind');
}

async function isProgram(path: string): Promise<boolean> {
  try {
    await access(path, constants.X_OK);
    return (await stat(path)).isFile();
  } catch {
    return false;
  }
}

/** A `bitcoind` that is already on this computer: the one named, else on the PATH, else in the cache. */
export async function findBitcoind(env: Environment): Promise<string | null> {
  const named = env.QUORATE_BITCOIND;
  const folders = [...(env.PATH ?? env.Path ?? '').split(delimiter).filter(Boolean), join(cacheFolder(env), 'bin')];
  const candidates = named ? [named, join(named, PROGRAM)] : folders.map((folder) => join(folder, PROGRAM));
  for (const candidate of candidates) {
    if (await isProgram(candidate)) return candidate;
  }
  if (!named) return null;
  throw new QuorateError(
    'bitcoind-setting',
    `QUORATE_BITCOIND names ${named}, and there is no bitcoind program there. Correct it, or unset it.`,
  );
}

/** apt knows nothing of the user's proxy, so with one it is left out. */
function usualInstallers({ proxy }: DownloadTask): Installer[] {
  const release = officialRelease();
  return [
    ...(release ? [(folder: string, task: DownloadTask) => installRelease(release, folder, task)] : []),
    ...(isDebian() && !proxy ? [installDebianPackage] : []),
  ];
}

/** The cache appears whole or not at all, so an interrupted download is never taken for a program. */
async function installInto(cache: string, installer: Installer, task: DownloadTask): Promise<void> {
  await mkdir(dirname(cache), { recursive: true });
  const staging = await mkdtemp(`${cache}-`);
  try {
    await installer(staging, task);
    // Another process may have finished first, and be running its copy.
    if (await isProgram(join(cache, 'bin', PROGRAM))) return;
    await rm(cache, { recursive: true, force: true });
    await rename(staging, cache);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

/** Finds a `bitcoind`, or else downloads one into the cache. Call it only when the user has asked for that. */
export async function obtainBitcoind(
  env: Environment,
  task: DownloadTask = {},
  installers?: Installer[],
): Promise<string> {
  const found = await findBitcoind(env);
  if (found) return found;
  const cache = cacheFolder(env);
  const failures: string[] = [];
  for (const installer of installers ?? usualInstallers(task)) {
    try {
      await installInto(cache, installer, task);
      return join(cache, 'bin', PROGRAM);
    } catch (error) {
      throwIfCancelled(task.signal);
      // A swapped archive is news that the user should hear, and not a reason to try elsewhere quietly.
      if (hasCode(error, 'download-mismatch')) throw error;
      failures.push(messageOf(error).trim().split('\n').pop() ?? '');
    }
  }
  throw new QuorateError(
    'download-failed',
    `Bitcoin Core could not be fetched (${failures.join('; ') || 'it has no release for this system'}). ` +
      'Install it yourself, then put bitcoind on the PATH or name it in QUORATE_BITCOIND.',
  );
}
