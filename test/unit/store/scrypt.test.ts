import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createApplication } from '../../../main/services/application';
import { NONCE_BYTES, seal } from '../../../main/store/cipher';
import { PASSWORD, startApp } from '../../support/app';

it('unlocks, and notes the fault, when the shell’s place for scrypt fails', async ({ onTestFinished }) => {
  const { home, close } = await startApp();
  await close();
  const scrypt = () => Promise.reject(new Error('no process'));
  const quorate = createApplication({ shell: 'cli', env: {}, scrypt }, { home, network: 'regtest' });
  onTestFinished(quorate.close);
  expect((await quorate.call('session.unlock', { password: PASSWORD })).store).toBe('unlocked');
  expect(readFileSync(join(home, 'quorate.log'), 'utf8')).toContain('running scrypt apart failed');
});

it('seals each record with a nonce of its own', () => {
  const same = Buffer.alloc(32);
  const nonces = Array.from({ length: 2000 }, () => seal(same, same, same).toString('hex', 0, NONCE_BYTES));
  expect(new Set(nonces).size).toBe(nonces.length);
});
