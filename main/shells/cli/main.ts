#!/usr/bin/env node
import { version } from '../../../package.json';

const args = process.argv.slice(2);

async function start(): Promise<void> {
  const { load, save } = (await import('../../services/compiled')).loaderFor(BUNDLE_FOLDER);
  process.once('exit', save);
  await (load('program.js') as typeof import('./program')).run(args);
}

// Answered before anything else is loaded, so that it costs no more than starting Node.
if (args.length === 1 && args[0] === '--version') console.log(version);
else void start();
