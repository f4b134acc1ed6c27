import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, dialog } from 'electron';
import type { OutFile } from '../../../shared/api/define';
import { reportOf } from '../../../shared/errors';
import { textBytes } from '../../../shared/text';
import { readInput } from '../input';

const isLink = (target: string): boolean => /^bitcoin:/i.test(target);

async function load(target: string, folder: string): Promise<OutFile> {
  if (isLink(target)) return { fileName: 'Payment request', bytes: textBytes(target) };
  const path = target.startsWith('file:') ? fileURLToPath(target) : resolve(folder, target);
  return { fileName: basename(path), bytes: await readInput(path, 'transaction') };
}

/** Passes on each `.psbt` file and `bitcoin:` link that the system gives us. They are only ever shown, never acted on. */
export function watchOpening(open: (file: OutFile) => void): void {
  const take = (target: string, folder = process.cwd()): void => {
    load(target, folder).then(open, (error: unknown) =>
      dialog.showErrorBox('Quorate cannot open this', reportOf(error).message),
    );
  };
  const takeArguments = (argv: string[], folder: string): void => {
    for (const target of argv.slice(1)) {
      if (isLink(target) || /^[^-].*\.psbt$/i.test(target)) take(target, folder);
    }
  };
  takeArguments(process.argv, process.cwd());
  app.on('second-instance', (_, argv, folder) => takeArguments(argv, folder));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    take(path);
  });
  app.on('open-url', (event, url) => {
    event.preventDefault();
    take(url);
  });
}
