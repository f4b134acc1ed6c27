import { copyFileSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { z } from 'zod';
import { Database } from '../../../main/store/database';
import { FORMAT } from '../../../main/store/header';
import { collection } from '../../../main/store/records';
import { Store } from '../../../main/store/store';
import { codeOf } from '../../support/app';
import { tempFolder } from '../../support/folders';

const notes = collection('note', z.string());
const counts = collection('count', z.number());
const PASSWORD = 'caf\u00e9 au lait';
const original = join(tempFolder(), 'original.sqlite');

beforeAll(async () => {
  const store = await Store.create(original, 'regtest', PASSWORD);
  await store.write((writer) =>
    writer.putMany(notes, 'wallet', [
      ['first-id', 'first text'],
      ['second-id', 'second text'],
    ]),
  );
  await store.close();
});

function copy() {
  const path = join(tempFolder(), 'store.sqlite');
  copyFileSync(original, path);
  return path;
}

async function sql(path, statement, parameters) {
  const database = await Database.open(path);
  return database.query(statement, parameters).finally(() => database.close());
}

async function readNotes(path, password = PASSWORD) {
  const store = await Store.open(path, password);
  return store
    .read((reader) => reader.list(notes, 'wallet'))
    .then(Object.fromEntries)
    .finally(() => store.close());
}

const NOTES = { 'first-id': 'first text', 'second-id': 'second text' };

describe('the store', () => {
  it('opens with its password in either Unicode form, and with no other', async () => {
    expect(await readNotes(original, 'cafe\u0301 au lait')).toEqual(NOTES);
    expect(await codeOf(readNotes(original, 'cafe au lait'))).toBe('wrong-password');
  });

  it('shows no scope, kind, id or value in its bytes, and is for its owner only', () => {
    expect(readFileSync(original, 'latin1')).not.toMatch(/wallet|note|first|second/);
    if (process.platform !== 'win32') expect(statSync(original).mode & 0o077).toBe(0);
  });

  it('is never overwritten by a new one', async () => {
    expect(await codeOf(Store.create(original, 'regtest', 'another'))).toBe('store-exists');
  });

  it('keeps scopes and kinds apart through many writes and deletes, and undoes a write that fails', async () => {
    const path = copy();
    const store = await Store.open(path, PASSWORD);
    const many = Array.from({ length: 1200 }, (_, n) => [`n${n}`, n]);
    await store.write(async (writer) => {
      await Promise.all([writer.putMany(counts, 'wallet', many), writer.putMany(counts, 'other', many)]);
      await writer.put(counts, 'wallet', 'n1', -1);
      await writer.delete(counts, 'wallet', 'n2', 'absent');
      await writer.deleteScope('other');
    });
    const failing = store.write(async (writer) => {
      await writer.put(notes, 'wallet', 'first-id', 'lost');
      await writer.put(notes, 'wallet', 'second-id', 7);
    });
    await expect(failing).rejects.toThrow();
    await store.read(async (reader) => {
      expect((await reader.list(counts, 'wallet')).size).toBe(1199);
      expect((await reader.list(counts, 'other')).size).toBe(0);
      expect(Object.fromEntries(await reader.getMany(counts, 'wallet', ['n1', 'n2', 'n3']))).toEqual({ n1: -1, n3: 3 });
    });
    await store.close();
    expect(await codeOf(store.read(async () => 1))).toBe('locked');
    expect(await readNotes(path)).toEqual(NOTES);
  });

  it('changes its password, and leaves no copy of the key that the old one opens', async () => {
    const path = copy();
    const [{ value }] = await sql(path, "SELECT value FROM meta WHERE name = 'header'");
    const store = await Store.open(path, PASSWORD);
    expect(await codeOf(store.changePassword('wrong', 'next one'))).toBe('wrong-password');
    await store.changePassword(PASSWORD, 'next one');
    await store.close();
    expect(await readNotes(path, 'next one')).toEqual(NOTES);
    expect(readFileSync(path, 'latin1')).not.toContain(JSON.parse(value).wrappedKey);
  });

  it('says when the disk is full, keeps what it had, and goes on once there is room', async () => {
    const path = copy();
    const store = await Store.open(path, PASSWORD);
    const big = () => store.write((writer) => writer.put(notes, 'other', 'big', 'x'.repeat(200_000)));
    await store.database.run('PRAGMA max_page_count = 8');
    expect(await codeOf(big())).toBe('disk-full');
    await store.database.run('PRAGMA max_page_count = 100000');
    await big();
    await store.close();
    expect(await readNotes(path)).toEqual(NOTES);
  });
});

describe('a damaged store gets a clear error and is left as it is', () => {
  const rows = (path) => sql(path, 'SELECT lookup, sealed FROM records');
  const setSealed = (path, { lookup }, sealed) =>
    sql(path, 'UPDATE records SET sealed = ? WHERE lookup = ?', [sealed, lookup]);
  const header = (path, field, value) =>
    sql(path, "UPDATE meta SET value = json_set(value, ?, ?) WHERE name = 'header'", [field, value]);

  it.each([
    [
      'a changed record',
      'store-damaged',
      async (path) => {
        const [row] = await rows(path);
        row.sealed[20] ^= 1;
        await setSealed(path, row, row.sealed);
      },
    ],
    [
      'swapped records',
      'store-damaged',
      async (path) => {
        const [a, b] = await rows(path);
        await setSealed(path, a, b.sealed);
        await setSealed(path, b, a.sealed);
      },
    ],
    [
      'a deleted record',
      'store-damaged',
      async (path) => sql(path, 'DELETE FROM records WHERE lookup = ?', [(await rows(path))[0].lookup]),
    ],
    [
      'a record put back to an older version',
      'store-damaged',
      async (path) => {
        const before = await rows(path);
        const store = await Store.open(path, PASSWORD);
        await store.write((writer) => writer.put(notes, 'wallet', 'first-id', 'newer'));
        await store.close();
        for (const row of before) await setSealed(path, row, row.sealed);
      },
    ],
    ['a cut-off file', 'store-damaged', (path) => truncateSync(path, 6000)],
    ['an emptied file', 'store-damaged', (path) => truncateSync(path, 0)],
    [
      'another kind of file',
      'store-damaged',
      (path) => writeFileSync(path, 'not a database, though long enough to be tried as one'),
    ],
    ['a weakened KDF', 'store-damaged', (path) => header(path, '$.kdf.rounds', 1)],
    ['less memory for the KDF', 'store-damaged', (path) => header(path, '$.kdf.scrypt.N', 1024)],
    ['more memory than a computer has', 'store-damaged', (path) => header(path, '$.kdf.scrypt.N', 2 ** 30)],
    ['an older format with the newer KDF', 'store-damaged', (path) => header(path, '$.format', 1)],
    ['a newer format', 'store-too-new', (path) => header(path, '$.format', FORMAT + 1)],
  ])('%s', async (_, code, harm) => {
    const path = copy();
    await harm(path);
    const before = readFileSync(path);
    expect(await codeOf(readNotes(path))).toBe(code);
    expect(readFileSync(path).equals(before)).toBe(true);
  });
});

describe('a backup', () => {
  let backup;
  const restore = (bytes, folder) =>
    Store.restore(bytes, PASSWORD, join(folder, 'near'), (network) => join(folder, network));

  beforeAll(async () => {
    const store = await Store.open(original, PASSWORD);
    backup = await store.backup().finally(() => store.close());
  });

  it('restores whole, and never over a store', async () => {
    const folder = tempFolder();
    expect(await restore(backup, folder)).toBe('regtest');
    expect(await readNotes(join(folder, 'regtest'))).toEqual(NOTES);
    expect(await codeOf(restore(backup, folder))).toBe('store-exists');
    expect(readdirSync(folder)).toEqual(['regtest']);
  });

  it("is not restored beside a crashed store's journal, which SQLite would play into it", async () => {
    const folder = tempFolder();
    const crashed = copy();
    const database = await Database.open(crashed);
    await database.run('BEGIN; DELETE FROM records; INSERT INTO records VALUES (1, randomblob(6000000))');
    copyFileSync(`${crashed}-journal`, join(folder, 'regtest-journal'));
    await database.close();
    expect(await codeOf(restore(backup, folder))).toBe('store-exists');
    expect(readdirSync(folder)).toEqual(['regtest-journal']);
  });

  it('is refused when a byte of a record was changed, and leaves nothing behind', async () => {
    const [{ sealed }] = await sql(original, 'SELECT sealed FROM records');
    const changed = Buffer.from(backup);
    changed[changed.indexOf(sealed) + 20] ^= 1;
    const folder = tempFolder();
    expect(await codeOf(restore(changed, folder))).toBe('bad-backup');
    expect(readdirSync(folder)).toEqual([]);
  });
});
