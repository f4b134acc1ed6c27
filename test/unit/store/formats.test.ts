/**
 * A backup in each released format, with the kinds of record that it had, and what that release answered about it. These files are
 * never written again: a change that fails here needs a migration.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createApplication } from '../../../main/services/application';
import { SERVICES } from '../../../main/services/handlers';
import { Database } from '../../../main/store/database';
import { FORMAT } from '../../../main/store/header';
import { GLOBAL } from '../../../main/store/records';
import { PASSWORD } from '../../support/app';
import { cleanEnvironment, root, tempFolder } from '../../support/folders';

const declared = vi.hoisted(() => []);
vi.mock('../../../main/store/records', async (original) => {
  const real = await original();
  function collection(kind, schema) {
    declared.push(real.collection(kind, schema));
    return declared.at(-1);
  }
  return { ...real, collection };
});

describe.each(Array.from({ length: FORMAT }, (_, index) => index + 1))('a backup in format %i', (format) => {
  const fixture = (extension) => readFileSync(join(root, 'test', 'fixtures', 'store', `format-${format}.${extension}`));
  let home;
  let quorate;
  beforeEach(async () => {
    home = tempFolder();
    const host = { shell: 'cli', env: cleanEnvironment({}), confirm: async () => false };
    quorate = createApplication(host, { home, network: 'regtest' });
    await quorate.call('session.restore', { content: fixture('backup'), password: PASSWORD });
  });
  afterEach(() => quorate.close());

  it('gives the answers that it gave then, and finishes its half-signed payment', async () => {
    const recorded = JSON.parse(fixture('json').toString());
    expect(recorded.at(-1)).toMatchObject({ method: 'payment.sign', answer: { complete: true } });
    for (const { method, input, answer } of recorded) {
      expect(await quorate.call(method, input), method).toMatchObject(answer);
    }
  });

  it('holds no record that today’s schemas cannot read', async () => {
    // A kind is declared only once its service has loaded.
    await Promise.all(Object.values(SERVICES).map((load) => load()));
    const [{ wallets }, { peers }] = [await quorate.call('wallet.list', {}), await quorate.call('remote.list', {})];
    const scopes = [GLOBAL, ...[...wallets, ...peers].map(({ id }) => id)];
    let read = 0;
    for (const kind of declared) {
      for (const scope of scopes) read += (await quorate.app.store.read((reader) => reader.list(kind, scope))).size;
    }
    const database = await Database.open(join(home, 'regtest.sqlite'));
    const [{ count }] = await database.query('SELECT count(*) AS count FROM records').finally(() => database.close());
    expect(read).toBe(count);
  });
});
