// What the desktop app holds, by the build's own record and not by how package.json files a dependency.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root } from './programs.mjs';

const readJson = (...path) => JSON.parse(readFileSync(resolve(root, ...path), 'utf8'));
const nameOf = (folder) => folder.split('node_modules/').at(-1);

export const built = resolve(root, process.env.QUORATE_OUT ?? 'out');

/** The packages that load a binary, and those that they load: the only ones that the packager is told to keep. */
function unbundled(packages) {
  const pattern = readJson('electron-builder.json').files.find((each) => each.startsWith('!**/node_modules/!('));
  const names = /\((.*)\)/.exec(pattern)[1].split('|');
  return Object.keys(packages).filter((folder) => !packages[folder].dev && names.includes(nameOf(folder)));
}

/** Each one's entry in the lock file, with its `folder` and `name`. */
export function shippedPackages() {
  const { packages } = readJson('package-lock.json');
  const bundled = ['main', 'preload', 'renderer'].flatMap((part) => readJson(join(built, part, 'packages.json')));
  return [...new Set([...bundled, ...unbundled(packages), 'node_modules/electron'])].sort().map((folder) => {
    if (!packages[folder])
      throw new Error(`${folder} is shipped, and is not in the lock file. Run "npm ci", and build again.`);
    return { folder, name: nameOf(folder), ...packages[folder] };
  });
}
