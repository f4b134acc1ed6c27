// `npm test`: installs, builds, finds or fetches a browser, and runs the tests. They find or fetch bitcoind themselves.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findBrowser } from './programs.mjs';
import { attempt, installAndBuild, obtainElectron } from './setup.mjs';

const node = (script, ...args) => attempt(process.execPath, [join('node_modules', ...script.split('/')), ...args]);

function installDebianChromium() {
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) return false;
  const options = {
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    stdio: ['ignore', 'ignore', 'inherit'],
  };
  console.log("Installing Debian's chromium package.");
  return (
    attempt('apt-get', ['update', '-qq'], options) && attempt('apt-get', ['install', '-qq', '-y', 'chromium'], options)
  );
}

installAndBuild();
if (!findBrowser() && !installDebianChromium() && !node('playwright-core/cli.js', 'install', 'chromium')) {
  console.error('The tests need Chromium, Chrome or Edge. Install one, or name its program in QUORATE_BROWSER.');
  process.exit(1);
}
if (!obtainElectron())
  console.log('Electron could not be downloaded: the desktop tests are skipped, and the browser ones run.');

const chosen = process.argv.slice(2);
const suites = ['test/unit', 'test/conformance', 'test/regtest', 'test/e2e'];
process.exit(node('vitest/vitest.mjs', 'run', ...(chosen.length > 0 ? chosen : suites)) ? 0 : 1);
