// `npm run bench [-- NAME...]`: builds, then measures the built product beside a real bitcoind.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from './programs.mjs';
import { installAndBuild } from './setup.mjs';

installAndBuild();
const folder = mkdtempSync(join(tmpdir(), 'quorate-bench-'));
process.env.QUORATE_TEST_TEMP = folder;
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));

// Vite is there only once the project is installed.
const { runnerImport } = await import('vite');
const entry = join(root, 'test', 'bench', 'run.ts');
const define = { __filename: JSON.stringify(entry) };
const { module } = await runnerImport(entry, { root, define, logLevel: 'error' });
process.exitCode = await module.run(process.argv.slice(2));
