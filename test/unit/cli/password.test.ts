import { expect, it } from 'vitest';
import { cliUser } from '../../support/cli';

const WEAK = [{ code: 'weak-password', severity: 'warn' }];

it.each(['abc', 'Password123!', 'qwertyuiopasdfgh', 'Quorate-Bitcoin-2026', 'ｐａｓｓｗｏｒｄ１２３４'])(
  'warns of the password %s without repeating it, and takes it all the same',
  async (password) => {
    const user = cliUser({ QUORATE_PASSWORD: password });
    const { status, json, stdout, stderr } = await user.run(['init', '--json']);
    expect([status, json.findings]).toMatchObject([0, WEAK]);
    expect(stderr).toContain('could guess');
    expect(stdout + stderr).not.toContain(password);
  },
);

it('says nothing of unrelated words, and rates a changed password too', async () => {
  const user = cliUser({
    QUORATE_PASSWORD: 'marmalade trombone glacier quietly',
    QUORATE_NEW_PASSWORD: 'letmein12345',
  });
  expect(await user.run(['init', '--json'])).toMatchObject({ json: { findings: [] }, stderr: '' });
  expect(await user('password')).toMatchObject({ findings: WEAK });
});
