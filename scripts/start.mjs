// `npm start`: installs, builds and opens the desktop app, or else the browser shell.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { hasDisplay, root, rootFlags } from './programs.mjs';
import { installAndBuild, obtainElectron } from './setup.mjs';

/** Electron that fails sooner than this never showed a window: a library or its sandbox is missing. */
const START_MS = 10_000;

let stopped = false;

async function run(program, args) {
  const child = spawn(program, args, { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      stopped = true;
      // A terminal sends Ctrl-C to the child by itself.
      if (signal === 'SIGTERM' || !process.stdin.isTTY) child.kill(signal);
    });
  }
  const [status] = await once(child, 'exit');
  return status ?? 1;
}

/** Runs the desktop app to its end, or says why it cannot. */
async function tryDesktop() {
  if (!hasDisplay()) return 'There is no display';
  const electron = obtainElectron();
  if (!electron) return 'Electron could not be downloaded';
  const began = Date.now();
  const status = await run(electron, [...rootFlags(), root]);
  if (status === 0 || stopped || Date.now() - began > START_MS) process.exit(status);
  return 'Electron could not start';
}

installAndBuild();
console.log(`${await tryDesktop()}, so Quorate runs in your browser instead.`);
process.exit(await run(process.execPath, [join(root, 'out', 'main', 'quorate.js'), 'serve', ...process.argv.slice(2)]));
