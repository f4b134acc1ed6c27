import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { codeOf } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { cliUser, startCli } from '../../support/cli';
import { tempFolder } from '../../support/folders';

let node;
beforeAll(async () => {
  node = await startBitcoind();
});
afterAll(() => node.close());

test('a kill between the rounds loses only the attempt, and two keys sign in one run', async () => {
  const quorate = cliUser(node.env);
  await quorate('init');
  const files = [];
  for (const name of ['home', 'bank', 'office']) {
    files.push(join(tempFolder(), `${name}.json`));
    writeFileSync(files.at(-1), JSON.stringify(await quorate('key', 'create', name)));
  }
  const { descriptor, firstAddress } = await quorate(
    'wallet',
    'create',
    'daily',
    '--threshold',
    '2',
    '--key',
    ...files,
    '--musig',
  );
  expect(descriptor).toMatch(/^tr\(musig\(/);
  await node.fund(firstAddress, 1_000_000);
  await node.mine();
  await quorate('sync', 'daily');
  const { id } = await quorate(
    'payment',
    'create',
    'daily',
    '--to',
    `${await node.newAddress()}=400000sat`,
    '--fee-rate',
    '5',
  );
  async function waiting() {
    const run = startCli(['payment', 'sign', id, '--key', 'home', '--wait', '--json'], { env: quorate.env });
    await run.waitFor(/nonce is stored/);
    return run;
  }
  expect(await codeOf(quorate('payment', 'sign', id, '--key', 'home'))).toBe('musig-goes-last');

  const killed = await waiting();
  killed.child.kill('SIGKILL');
  await killed.done;
  expect((await quorate.run(['payment', 'show', id])).stdout).toMatch(/round 1 of 2\n.*approves nothing, of bank/);
  expect(await codeOf(quorate('payment', 'sign', id, '--key', 'home', '--key', 'bank'))).toBe('nonce-lost');

  expect((await quorate('payment', 'restart', id)).musig).toMatchObject({ attempt: 2, round: 1 });
  const patient = await waiting();
  await quorate('payment', 'sign', id, '--key', 'bank');
  expect((await patient.done).json).toMatchObject({ complete: true });
  await quorate('payment', 'broadcast', id);

  const bump = await quorate('payment', 'bump', id, '--fee-rate', '9');
  expect(await quorate('payment', 'sign', bump.id, '--key', 'home', '--key', 'bank')).toMatchObject({ complete: true });
  const { txid } = await quorate('payment', 'broadcast', bump.id);
  expect(await node.rpc('getrawmempool')).toEqual([txid]);
});
