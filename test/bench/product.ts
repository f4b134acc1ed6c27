/** Ways to run the built product and time it. */
import { equal } from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PASSWORD } from '../support/app';
import { cliPath } from '../support/cli';
import { cleanEnvironment, root, tempFolder } from '../support/folders';
import { startServed } from '../support/served';

export const PROBE = join(root, 'test', 'bench', 'probe.cjs');
export const MB = 1e6;

export function fileOf(content: string | Uint8Array): string {
  const path = join(tempFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

/** A copy of a data folder, so that no row sees another's changes. */
export function copyOf(home: string): string {
  const copy = join(tempFolder(), 'home');
  cpSync(home, copy, { recursive: true });
  return copy;
}

/** `env` loads the probe into a Node process; `read` gives its notes once that has ended. */
export function newProbe() {
  const path = join(tempFolder(), 'probe.json');
  return {
    env: { QUORATE_PROBE: path, NODE_OPTIONS: `--require ${JSON.stringify(PROBE)}` },
    read: () => JSON.parse(readFileSync(path, 'utf8')),
  };
}

/** Wall time from outside: from the spawn until the process has ended and all its output is read. */
export function timeNode(args: string[], env = {}) {
  const options = { env: cleanEnvironment({ QUORATE_HOME: tempFolder(), ...env }), maxBuffer: 2 ** 28 };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  const ms = performance.now() - start;
  equal(status, 0, `${args.join(' ')}: ${stdout.subarray(0, 2000)}${stderr}`);
  return { ms, text: stdout.toString() };
}

export const timeVersion = () => timeNode([cliPath, '--version']);

export function timeCli(args: string[], env = {}) {
  const { ms, text } = timeNode([cliPath, ...args, '--json'], { BITCOIN_NETWORK: 'regtest', ...env });
  return { ms, value: JSON.parse(text) };
}

/** `quorate serve`, unlocked, on a new store or on `home`. It has stopped by the time that this resolves. */
export async function withServed({ env, home = undefined }, work) {
  const folder = home ?? join(tempFolder(), 'home');
  const served = await startServed({ ...env, QUORATE_HOME: folder });
  try {
    await served.call(home ? 'session.unlock' : 'session.create', { password: PASSWORD });
    return await work(served.call, folder);
  } finally {
    await served.stop();
  }
}
