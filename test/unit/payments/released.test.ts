/** A backup that the first release wrote with bumps and cancellations under way, and what that release said of it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createApplication } from '../../../main/services/application';
import { PASSWORD } from '../../support/app';
import { cleanEnvironment, root, tempFolder } from '../../support/folders';

const fixture = (extension) => readFileSync(join(root, 'test', 'fixtures', 'store', `format-1-versions.${extension}`));
const recorded = JSON.parse(fixture('json').toString());
let quorate;
let listed;
beforeAll(async () => {
  const host = { shell: 'cli', env: cleanEnvironment({}), confirm: async () => false };
  quorate = createApplication(host, { home: tempFolder(), network: 'regtest' });
  await quorate.call('session.restore', { content: fixture('backup'), password: PASSWORD });
  listed = (await quorate.call('payment.list', { wallet: recorded.wallet })).payments;
});
afterAll(() => quorate.close());

it('keeps every transaction as that release showed it', () => {
  expect(listed).toMatchObject(recorded.versions);
});

it.each([
  ['paid by the first', 'paid'],
  ['cancelled', 'void'],
  ['middle deleted', 'paid'],
  ['bump half signed', 'pending'],
  ['cancel bumped', 'unsettled'],
  ['parent bumped', 'pending'],
  ['orphaned', 'unsettled'],
  ['draft', 'unsent'],
])('groups "%s" into one payment, which is %s', (label, outcome) => {
  const versions = recorded.payments[label];
  expect(listed.filter(({ id }) => versions.includes(id))).toMatchObject(versions.map(() => ({ versions, outcome })));
});

it('finishes the half-signed bump, and retries the orphan on its parent’s new change', async () => {
  const versions = recorded.payments['bump half signed'];
  for (const key of ['one', 'two']) await quorate.call('payment.sign', { id: versions[1], key });
  expect(await quorate.call('payment.show', { id: versions[1] })).toMatchObject({ complete: true, versions });
  const [orphan] = recorded.payments.orphaned;
  const retry = await quorate.call('spend.retry', { id: orphan, feeRateSatPerVb: 5 });
  const parent = listed.find(({ id }) => id === recorded.payments['parent bumped'].at(-1));
  expect(retry.versions).toEqual([orphan, retry.id]);
  expect(retry.inputs.map(({ outpoint }) => outpoint.slice(0, 64))).toContain(parent.txid);
});
