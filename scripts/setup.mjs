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

export function installAndBuild() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`Quorate needs Node 20.19 or later, and this is ${process.version}.`);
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
  }
  return electronPath();
}
