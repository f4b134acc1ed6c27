import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { fileLog } from '../../../main/store/log';
import { methods } from '../../../shared/api';
import { QuorateError } from '../../../shared/errors';
import { codeOf, PASSWORD, startApp } from '../../support/app';
import { tempFolder } from '../../support/folders';

afterEach(() => vi.useRealTimers());

describe('a session', () => {
  it('refuses every call that needs the store once locked, until unlocked again', async () => {
    const quorate = await startApp();
    await quorate.call('session.lock', {});
    const open = Object.keys(methods).filter((name) => methods[name].whileLocked);
    expect(open.filter((name) => /^(wallet|key|chain|coin|label|node|bsms|payjoin)\./.test(name))).toEqual([]);
    for (const name of Object.keys(methods).filter((each) => !open.includes(each))) {
      expect(await codeOf(quorate.call(name, {})), name).toBe('locked');
    }
    expect(await codeOf(quorate.call('session.unlock', { password: 'wrong' }))).toBe('wrong-password');
    await quorate.call('session.unlock', { password: PASSWORD });
    expect(await quorate.call('wallet.list', {})).toEqual({ wallets: [] });
    await quorate.close();
  });

  it('locks a window that stands idle, which use puts off and polling does not', async () => {
    const quorate = await startApp({ shell: 'browser', env: { BITCOIN_RPC_COOKIE: 'absent' } });
    const stateAfter = async (minutes) => {
      await vi.advanceTimersByTimeAsync(minutes * 60_000);
      return (await quorate.call('session.state', {})).store;
    };
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] });
    await quorate.call('session.setIdleLock', { minutes: 5 });
    expect(await stateAfter(4)).toBe('unlocked');
    await quorate.call('session.touch', {});
    expect(await stateAfter(4)).toBe('unlocked');
    await quorate.call('wallet.list', {});
    await stateAfter(2);
    await expect.poll(() => quorate.app.unlocked, { timeout: 30_000 }).toBe(false);
    await quorate.close();
  });

  it('keeps each network in its own store, and asks the window for a real password', async () => {
    const quorate = await startApp({ shell: 'browser', env: { BITCOIN_RPC_COOKIE: 'absent' } });
    expect(await quorate.call('session.useNetwork', { network: 'signet' })).toMatchObject({
      store: 'absent',
      networksInUse: ['regtest'],
    });
    expect(await codeOf(quorate.call('session.unlock', { password: PASSWORD }))).toBe('no-store');
    expect(await codeOf(quorate.call('session.create', { password: 'short' }))).toBe('weak-password');
    await quorate.close();
  });
});

describe('the log', () => {
  it('writes where an error came from, and nothing that it said', () => {
    const folder = tempFolder();
    const log = fileLog(folder);
    log.note('first', new QuorateError('bad-address', 'SECRET is no address'));
    log.note('second', new TypeError('cannot read SECRET\n    at SECRET (a.js:1:1)'));
    log.note('third', 'SECRET');
    const text = readFileSync(join(folder, 'quorate.log'), 'utf8');
    expect(text).toMatch(/first: bad-address\n.*second: TypeError.*\n +at .*session\.test\.ts/);
    expect(text).not.toContain('SECRET');
  });

  it('rotates, and keeps two files', () => {
    const folder = tempFolder();
    const log = fileLog(folder);
    for (let line = 0; line < 2000; line++) log.note('x'.repeat(1000));
    expect(readdirSync(folder)).toEqual(['quorate.log', 'quorate.log.1']);
    expect(statSync(join(folder, 'quorate.log')).size).toBeLessThan(600_000);
  });
});
