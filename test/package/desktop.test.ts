import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { build, Platform } from 'electron-builder';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { electronPath, rootFlags } from '../../scripts/programs.mjs';
import { keyExpression } from '../../shared/policy';
import { PASSWORD } from '../support/app';
import { cliUser } from '../support/cli';
import { cleanEnvironment, root, tempFolder } from '../support/folders';
import { noElectron, QUIET, startDisplay } from '../support/window';

/** Chromium's debugging protocol over a pipe: the package's fuses shut the way in that Playwright uses. */
function devTools(child) {
  const waiting = new Map();
  let partial = '';
  child.stdio[4].setEncoding('utf8').on('data', (text) => {
    const messages = (partial + text).split('\0');
    partial = messages.pop();
    for (const { id, result } of messages.map((message) => JSON.parse(message))) waiting.get(id)?.(result);
  });
  return (method, params = {}, sessionId = undefined) =>
    new Promise((resolve) => {
      const id = waiting.size + 1;
      waiting.set(id, resolve);
      child.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    });
}

describe.skipIf(noElectron || process.platform !== 'linux')('the packaged Linux app', () => {
  const output = tempFolder();
  const program = join(
    output,
    process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`,
    'quorate-desktop',
  );
  const quorate = cliUser({ BITCOIN_RPC_COOKIE: 'absent' });
  let display;
  let child;

  beforeAll(async () => {
    display = await startDisplay();
    // Packaged from the Electron at hand, so that nothing is downloaded.
    const electronDist = tempFolder();
    cpSync(dirname(electronPath()), electronDist, {
      recursive: true,
      filter: (path) => !path.endsWith(join('resources', 'app')),
    });
    const env = { ELECTRON_RUN_AS_NODE: '1' };
    const electronVersion = execFileSync(electronPath(), ['-p', 'process.versions.electron'], {
      env,
      encoding: 'utf8',
    }).trim();
    const config = {
      ...JSON.parse(readFileSync(join(root, 'electron-builder.json'), 'utf8')),
      electronDist,
      electronVersion,
      directories: { buildResources: 'resources', output },
    };
    // Electron has this fuse from version 29.
    if (Number.parseInt(electronVersion, 10) < 29) delete config.electronFuses.grantFileProtocolExtraPrivileges;
    const configPath = join(tempFolder(), 'config.json');
    writeFileSync(configPath, JSON.stringify(config));
    await build({ projectDir: root, targets: Platform.LINUX.createTarget('dir'), config: configPath });
  }, 600_000);

  afterAll(() => {
    child?.kill('SIGKILL');
    display.stop();
  });

  it('cannot be run as Node or with a debugger, and loads only its own archive', async () => {
    const wire = await getCurrentFuseWire(program);
    const isOn = (name) => String.fromCharCode(wire[FuseV1Options[name]]) === '1';
    const fuses = [
      'RunAsNode',
      'EnableNodeOptionsEnvironmentVariable',
      'EnableNodeCliInspectArguments',
      'OnlyLoadAppFromAsar',
    ];
    expect(fuses.filter(isOn)).toEqual(['OnlyLoadAppFromAsar']);
  });

  it('starts, creates a store that the CLI opens, and loads its USB transport', async () => {
    child = spawn(program, [...QUIET, ...rootFlags(), '--remote-debugging-pipe'], {
      env: cleanEnvironment({ ...quorate.env, ...display.env }),
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    });
    const send = devTools(child);
    const findPage = async () =>
      (await send('Target.getTargets')).targetInfos.find(({ url }) => url === 'app://quorate/');
    await expect.poll(findPage, { timeout: 60_000 }).toBeDefined();
    const { sessionId } = await send('Target.attachToTarget', { targetId: (await findPage()).targetId, flatten: true });
    const evaluate = async (expression) =>
      (await send('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }, sessionId))?.result
        .value;
    const call = (method, input = {}) => evaluate(`quorate.call(${JSON.stringify({ callId: method, method, input })})`);
    await expect.poll(() => evaluate('document.querySelector("h1")?.textContent'), { timeout: 60_000 }).toBeTruthy();

    expect(await call('session.create', { password: PASSWORD })).toMatchObject({
      ok: true,
      value: { store: 'unlocked' },
    });
    const cosigners = [];
    for (const name of ['a', 'b']) {
      const account = (await call('key.create', { name, scriptType: 'p2tr' })).value;
      cosigners.push({ key: keyExpression(account) });
    }
    const made = await call('wallet.create', {
      name: 'family',
      scriptType: 'p2tr',
      cosigners,
      policy: { template: 'multisig', threshold: 2 },
    });
    expect((await quorate('wallet', 'list')).wallets).toMatchObject([{ firstAddress: made.value.firstAddress }]);
    expect((await call('ledger.status')).value).toMatchObject({ connected: false, problem: null });
    expect(existsSync(join(dirname(program), 'resources', 'udev'))).toBe(true);

    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});
