import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Database } from '../../main/store/database';
import { readHeader } from '../../main/store/header';
import { root, tempFolder } from './folders';

/** A data folder as the first release left it. A backup is a copy of the store's file. */
export function oldStore(home = tempFolder()) {
  const path = join(home, 'regtest.sqlite');
  writeFileSync(path, readFileSync(join(root, 'test', 'fixtures', 'store', 'format-1.backup')), { mode: 0o600 });
  return { home, path };
}

async function looking(path: string, look) {
  const database = await Database.open(path);
  return look(database).finally(() => database.close());
}

export const headerOf = (path: string) => looking(path, readHeader);
export const rowsOf = (path: string) => looking(path, (database) => database.query('SELECT * FROM records'));
