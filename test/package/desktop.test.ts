import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import asar from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { rootFlags } from '../../scripts/programs.mjs';
import { shippedPackages } from '../../scripts/shipped.mjs';
import { keyExpression } from '../../shared/policy';
import { PASSWORD } from '../support/app';
import { startBitcoind } from '../support/bitcoind';
import { cliUser } from '../support/cli';
import { cleanEnvironment, root, tempFolder } from '../support/folders';
import { noElectron, QUIET, startDisplay } from '../support/window';
import { packageForLinux } from './packager';

const canChangeUser = spawnSync('unshare', ['--map-user=1000', 'true']).status === 0;
const verify = (archive) =>
  spawnSync(process.execPath, [join(root, 'scripts', 'verify.mjs'), archive], { encoding: 'utf8' });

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
  let program;
  let archive;
  let node;
  let quorate;
  let display;
  let child;

  beforeAll(async () => {
    display = await startDisplay();
    program = process.env.QUORATE_INSTALLED_APP ?? (await packageForLinux());
    archive = join(dirname(program), 'resources', 'app.asar');
    node = await startBitcoind();
    quorate = cliUser(node.env);
  }, 600_000);

  afterAll(async () => {
    child?.kill('SIGKILL');
    display.stop();
    await node?.close();
  });

  it('holds no package that the list of components lacks, and not the JavaScript fallback of secp256k1', () => {
    const manifests = asar
      .listPackage(archive)
      .filter((path) => /node_modules\/(@[^/]+\/)?[^/]+\/package\.json$/.test(path));
    const held = manifests.map((path) => JSON.parse(asar.extractFile(archive, path.slice(1))));
    const spelled = ({ name, version }) => `${name} ${version}`;
    expect(shippedPackages().map(spelled)).toEqual(expect.arrayContaining(held.map(spelled)));
    expect(held.map(({ name }) => name)).toContain('secp256k1');
    expect(held.map(({ name }) => name)).not.toContain('elliptic');
  });

  it('is verified against the checkout, unless a byte of it was changed', () => {
    expect(verify(archive)).toMatchObject({ status: 0, stdout: expect.not.stringContaining('Differs') });
    const changed = join(tempFolder(), 'app.asar');
    cpSync(`${archive}.unpacked`, `${changed}.unpacked`, { recursive: true });
    writeFileSync(
      changed,
      readFileSync(archive, 'latin1').replace('contextIsolation: true', 'contextIsolation: null'),
      'latin1',
    );
    expect(verify(changed)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('Differs: out/main/desktop.js'),
    });
  });

  it.skipIf(!canChangeUser)('refuses to run without its sandbox for anyone but root', () => {
    const env = cleanEnvironment({ ...quorate.env, ...display.env });
    const ended = spawnSync('unshare', ['--map-user=1000', program, ...QUIET, '--no-sandbox'], {
      env,
      timeout: 60_000,
    });
    expect([ended.status, String(ended.stderr)]).toEqual([
      1,
      expect.stringContaining('does not run without its sandbox'),
    ]);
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

  it('takes a 2-of-3 from set-up to a confirmed payment, in a store that the CLI opens, and loads its USB transport', async () => {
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
    for (const name of ['a', 'b', 'c']) {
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
    const wallet = 'family';
    await node.fund((await call('wallet.receive', { wallet })).value.address, 1_000_000);
    await node.mine();
    await call('chain.sync', { wallet });
    const recipients = [{ to: await node.newAddress(), sats: 400_000 }];
    const { id } = (await call('spend.create', { wallet, recipients, feeRateSatPerVb: 2 })).value;
    for (const key of ['a', 'c']) await call('payment.sign', { id, key });
    const { txid } = (await call('payment.broadcast', { id })).value;
    await node.mine();
    expect(await node.miner('gettransaction', txid)).toMatchObject({ amount: 0.004, confirmations: 1 });

    // The estimator runs in a worker, which has to load from inside the archive.
    expect((await call('session.ratePassword', { password: 'password1' })).value.findings).toHaveLength(1);
    expect((await call('ledger.status')).value).toMatchObject({ connected: false, problem: null });
    expect(existsSync(join(dirname(program), 'resources', 'udev'))).toBe(true);

    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});
