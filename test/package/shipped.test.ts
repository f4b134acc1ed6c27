import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, relative } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { built, root, tempFolder } from '../support/folders';

const npm = (args, { cwd = root, env = {} } = {}) =>
  new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, shell: process.platform === 'win32' };
    execFile('npm', ['run', '--silent', ...args], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });

it('a build in another folder, time zone and language gives the same bundle', { timeout: 600_000 }, async () => {
  const cwd = join(tempFolder(), 'another place');
  const filter = (path) => !/^(\.git|\.out|out|dist|test)$/.test(relative(root, path));
  cpSync(root, cwd, { recursive: true, verbatimSymlinks: true, filter });
  const env = { TZ: 'Asia/Tokyo', LC_ALL: 'sv_SE.UTF-8', NODE_ENV: undefined, QUORATE_OUT: undefined };
  expect(await npm(['build'], { cwd, env })).toMatchObject({ status: 0 });
  const [here, there] = [await npm(['verify']), await npm(['verify'], { cwd, env })];
  expect(here.stdout).toMatch(/^[0-9a-f]{64}\n$/);
  expect(there.stdout).toBe(here.stdout);
});

it("the components are what main, the page, its worker and its styles hold, and none of the tests' tools", async () => {
  const { components } = JSON.parse((await npm(['components'])).stdout);
  const names = components.map(({ name }) => name);
  const fromEach = ['@cypress/request', 'react', 'zxing-wasm', '@fontsource-variable/inter'];
  expect(names).toEqual(expect.arrayContaining([...fromEach, 'sqlite3', 'electron']));
  expect(names.filter((name) => /^(vitest|fast-check|elliptic|tough-cookie)$/.test(name))).toEqual([]);
  expect(names.filter((name) => name === '@noble/curves')).toHaveLength(1);
  expect(components.filter(({ hashes }) => !hashes)).toEqual([]);
  const notices = ['main', 'renderer'].map((part) => readFileSync(join(built, part, 'LICENSES.md'), 'utf8')).join();
  for (const name of fromEach) expect(notices).toContain(`## ${name} `);
});

describe('the audit', () => {
  /** Against a registry that has an advisory for every version of the packages named; with null, one that refuses. */
  async function audit(flawed) {
    const advisories = (flawed ?? []).map((name, id) => [
      name,
      [{ id, title: `A flaw in ${name}`, url: 'https://advisories.test', severity: 'high', vulnerable_versions: '*' }],
    ]);
    const registry = createServer((request, response) => {
      const asked = flawed && request.url.endsWith('/advisories/bulk');
      response.writeHead(asked ? 200 : 404).end(JSON.stringify(asked ? Object.fromEntries(advisories) : {}));
    });
    await once(registry.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => registry.close().closeAllConnections());
    const env = { npm_config_registry: `http://127.0.0.1:${registry.address().port}`, npm_config_cache: tempFolder() };
    return npm(['audit:shipped'], { env });
  }

  it('names a bundled package, though package.json lists it for development, and passes over a tool', async () => {
    const { status, stdout } = await audit(['commander', 'fast-check']);
    expect([status, stdout.match(/A flaw in \S+/g)]).toEqual([1, ['A flaw in commander']]);
    expect((await audit(['fast-check'])).status).toBe(0);
  });

  it('does not pass when the registry gives no answer', async () => {
    expect(await audit(null)).toMatchObject({ status: 2, stderr: expect.stringContaining('Nothing was audited') });
  });
});
