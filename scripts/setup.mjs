// What `npm start` and `npm test` share. It runs in a fresh clone, so it imports nothing that must be installed.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { electronPath, root } from './programs.mjs';

const DOWNLOAD_TIMEOUT_MS = 10 * 60_000;

export function attempt(program, args, options = {}) {
  return spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options }).status === 0;
}

function npm(...args) {
  // On Windows, npm is a batch file, which only a shell can run.
  if (!attempt('npm', args, { shell: process.platform === 'win32' })) process.exit(1);
}

function nodeIsBefore(wantedMajor, wantedMinor) {
  const [major, minor] = process.versions.node.split('.').map(Number);
  return major < wantedMajor || (major === wantedMajor && minor < wantedMinor);
}

export function installAndBuild() {
  // From 20.19 and from 22.12, Node can `require` an ES module, as the build tools and Electron's installer do.
  if (nodeIsBefore(20, 19) || (!nodeIsBefore(21, 0) && nodeIsBefore(22, 12))) {
    console.error(`Quorate needs Node 22.12 or later, or a Node 20 from 20.19, and this is ${process.version}.`);
    process.exit(1);
  }
  const installed = join(root, 'node_modules', '.package-lock.json');
  if (!existsSync(installed) || statSync(installed).mtimeMs < statSync(join(root, 'package-lock.json')).mtimeMs) {
    console.log('Installing. If SQLite has to be compiled, this takes a few minutes.');
    npm('ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error');
  }
  npm('run', '--silent', 'build');
}

/** Electron's binary, downloaded if need be; undefined where it cannot be. */
export function obtainElectron() {
  if (!electronPath()) {
    console.log('Downloading Electron.');
    attempt(process.execPath, [join('node_modules', 'electron', 'install.js')], {
      stdio: 'ignore',
      timeout: DOWNLOAD_TIMEOUT_MS,
    });
    if (!electronPath() && nodeIsBefore(22, 12))
      console.log(`Electron's installer asks for Node 22.12 or later, and this is ${process.version}.`);
  }
  return electronPath();
}
