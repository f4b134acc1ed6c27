// `npm run fuzz`: the fuzz tests and the store's crash test, at length. QUORATE_FUZZ multiplies their runs.
import { join } from 'node:path';
import { attempt, installAndBuild } from './setup.mjs';

installAndBuild();
const env = { QUORATE_FUZZ: '25', ...process.env };
const args = [join('node_modules', 'vitest', 'vitest.mjs'), 'run', '--testTimeout=0', '.fuzz.test.ts'];
process.exit(attempt(process.execPath, args, { env }) ? 0 : 1);
