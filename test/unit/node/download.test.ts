import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { findBitcoind, obtainBitcoind } from '../../../main/chain/bitcoind/find';
import { installRelease, officialRelease } from '../../../main/chain/bitcoind/release';
import { tempFolder } from '../../support/folders';

/** Makes a folder that holds a stand-in for the program. */
function folderWithProgram(folder = tempFolder()) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'bitcoind'), '#!/bin/sh\necho stand-in\n', { mode: 0o755 });
  return folder;
}

const source = tempFolder();
folderWithProgram(join(source, 'release', 'bin'));
const archive = execFileSync('tar', ['-czf', '-', 'release'], { cwd: source });

let requests = 0;
const server = createServer(({ url }, response) => {
  requests++;
  if (url === '/missing') response.writeHead(404).end();
  else if (url === '/endless') response.writeHead(200, { 'content-length': 200 }).write(Buffer.alloc(100));
  else response.end(url === '/swapped' ? Buffer.concat([archive, Buffer.of(0)]) : archive);
});
const from = (path) => (folder, task) => {
  const sha256 = createHash('sha256').update(archive).digest('hex');
  const url = `http://127.0.0.1:${server.address().port}${path}`;
  return installRelease({ url, sha256, member: 'release/bin/bitcoind' }, folder, task);
};

let env;
const cached = () => readdirSync(join(env.XDG_CACHE_HOME, 'quorate'));
beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
beforeEach(() => {
  env = { XDG_CACHE_HOME: tempFolder() };
  requests = 0;
});
afterAll(() => server.close().closeAllConnections());

test('the setting comes before the PATH, and the PATH before the cache', async () => {
  expect(await findBitcoind(env)).toBeNull();
  const cache = folderWithProgram(join(env.XDG_CACHE_HOME, 'quorate', 'bitcoind', 'bin'));
  const [PATH, named] = [folderWithProgram(), folderWithProgram()];
  expect(await findBitcoind(env)).toBe(join(cache, 'bitcoind'));
  expect(await findBitcoind({ ...env, PATH })).toBe(join(PATH, 'bitcoind'));
  for (const QUORATE_BITCOIND of [named, join(named, 'bitcoind')]) {
    expect(await findBitcoind({ ...env, PATH, QUORATE_BITCOIND })).toBe(join(named, 'bitcoind'));
  }
  await expect(findBitcoind({ ...env, PATH, QUORATE_BITCOIND: tempFolder() })).rejects.toMatchObject({
    code: 'bitcoind-setting',
  });
});

test('a release with the pinned hash is installed once, after a source that fails', async () => {
  const fractions = [];
  const task = { progress: ({ fraction }) => fractions.push(fraction) };
  const program = await obtainBitcoind(env, task, [from('/missing'), from('/')]);
  expect(execFileSync(program).toString()).toBe('stand-in\n');
  expect(fractions.at(-1)).toBe(1);
  expect(await obtainBitcoind(env, {}, [from('/')])).toBe(program);
  expect(requests).toBe(2);
  expect(cached()).toEqual(['bitcoind']);
});

test('an archive with another hash is refused, and no other source is tried in silence', async () => {
  await expect(obtainBitcoind(env, {}, [from('/swapped'), from('/')])).rejects.toMatchObject({
    code: 'download-mismatch',
  });
  expect(cached()).toEqual([]);
});

test('a failed or cancelled download leaves nothing', async () => {
  const failed = { code: 'download-failed', message: expect.stringContaining('404') };
  await expect(obtainBitcoind(env, {}, [from('/missing')])).rejects.toMatchObject(failed);
  const stop = new AbortController();
  const task = { signal: stop.signal, progress: ({ fraction }) => fraction && stop.abort() };
  await expect(obtainBitcoind(env, task, [from('/endless'), from('/')])).rejects.toMatchObject({ code: 'cancelled' });
  expect(cached()).toEqual([]);
});

test('each supported system has its own pinned archive', () => {
  const systems = ['linux x64', 'linux arm64', 'darwin x64', 'darwin arm64', 'win32 x64'];
  const releases = systems.map((system) => officialRelease(...system.split(' ')));
  expect(new Set(releases.map(({ sha256 }) => sha256)).size).toBe(systems.length);
  expect(releases[4].member).toMatch(/bitcoind\.exe$/);
  expect(officialRelease('freebsd', 'x64')).toBeNull();
});
