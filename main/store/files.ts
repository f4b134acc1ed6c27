import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { QuorateError, systemCode } from '../../shared/errors';
import { storeFault } from './faults';

const OWNER_FOLDER = 0o700;
export const OWNER_FILE = 0o600;

/** Lends `work` a private file beside `path` that holds `bytes`, and removes it afterwards. */
export async function withDraft<Result>(
  path: string,
  bytes: Uint8Array,
  work: (draft: string) => Promise<Result>,
): Promise<Result> {
  const draft = `${path}.${randomBytes(6).toString('hex')}.draft`;
  try {
    await mkdir(dirname(path), { recursive: true, mode: OWNER_FOLDER });
    await writeFile(draft, bytes, { mode: OWNER_FILE, flag: 'wx' });
    return await work(draft);
  } catch (error) {
    throw storeFault(error);
  } finally {
    if (existsSync(draft)) await rm(draft);
  }
}

async function flush(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export function refuseIfPresent(path: string): void {
  if (!existsSync(path)) return;
  throw new QuorateError(
    'store-exists',
    `There is a store at ${path} already, and Quorate never overwrites one. Unlock it, or move it aside first.`,
  );
}

/** SQLite would play a crashed store's journal into whatever file next takes that store's name, and spoil both. */
function refuseLeftJournal(path: string): void {
  if (!existsSync(`${path}-journal`)) return;
  refuseIfPresent(path);
  throw new QuorateError(
    'store-exists',
    `${path}-journal is part of an earlier store. Move it beside that store, named as it is with -journal added, and try again.`,
  );
}

/** Gives a finished draft its name in one step, so that a store is either whole or absent. */
export async function publish(draft: string, path: string): Promise<void> {
  refuseLeftJournal(path);
  await flush(draft, 'r+');
  try {
    // Unlike a rename, a link fails if another process has made the store meanwhile.
    await link(draft, path);
  } catch (error) {
    refuseIfPresent(path);
    const hasNoLinks = ['EPERM', 'ENOTSUP', 'ENOSYS', 'EISDIR'].includes(systemCode(error) ?? '');
    if (!hasNoLinks) throw error;
    await rename(draft, path);
  }
  // Windows cannot open a folder.
  if (process.platform !== 'win32') await flush(dirname(path), 'r');
}
