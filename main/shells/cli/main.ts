#!/usr/bin/env node
import { version } from '../../../package.json';

const args = process.argv.slice(2);

// Answered before anything else is loaded, so that it costs no more than starting Node.
if (args.length === 1 && args[0] === '--version') console.log(version);
else void import('./program').then(({ run }) => run(args));
