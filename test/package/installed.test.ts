import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { runCli } from '../support/cli';
import { root, tempFolder } from '../support/folders';
import { startServed } from '../support/served';

const npm = (cwd, ...args) =>
  promisify(execFile)('npm', [...args, '--loglevel=error'], { cwd, shell: process.platform === 'win32' });

const SOURCES = {
  "npm pack's tarball": async (folder) =>
    join(folder, (await npm(root, 'pack', '--pack-destination', folder)).stdout.trim().split('\n').pop()),
  'a git URL': async () => `git+${pathToFileURL(root)}`,
};

describe('installed outside the checkout', () => {
  // SQLite may have to be compiled, and for a git URL twice.
  it.each(Object.keys(SOURCES))(
    'from %s, runs the demo and serves its page',
    { timeout: 20 * 60_000 },
    async (source) => {
      const cwd = tempFolder();
      writeFileSync(join(cwd, 'package.json'), '{}');
      await npm(cwd, 'install', '--no-audit', await SOURCES[source](cwd));
      const program = join(
        cwd,
        'node_modules',
        ...(process.platform === 'win32' ? ['quorate', 'out', 'main', 'quorate.js'] : ['.bin', 'quorate']),
      );

      expect((await runCli(['demo', '--json'], { program, cwd })).json).toEqual({
        txid: expect.stringMatching(/^[0-9a-f]{64}$/),
        confirmations: 1,
      });
      const served = await startServed({}, { program, cwd });
      try {
        const [, script] = /src="\.(\S+\.js)"/.exec((await served.send(`/?token=${served.token}`)).text);
        expect((await served.send(script)).status).toBe(200);
      } finally {
        await served.stop();
      }
    },
  );
});
