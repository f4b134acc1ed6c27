// A build plugin that records which packages a bundle really holds, and gathers their notices.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './programs.mjs';

/** As the lock file names it. */
const folderOf = (file) =>
  /node_modules\/(?:.*\/node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(file.replaceAll('\\', '/'))?.[0];

function noticeOf(folder) {
  const read = (name) => readFileSync(join(root, folder, name), 'utf8');
  const { name, version, license } = JSON.parse(read('package.json'));
  const texts = readdirSync(join(root, folder), { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => entry.name)
    .sort()
    .map((file) => read(file).trim());
  return [`## ${name} ${version}${typeof license === 'string' ? ` (${license})` : ''}`, ...texts].join('\n\n');
}

/** `collect` is for a worker, which is built apart, and `write` for the bundle that takes it in. */
export function bundledPackages() {
  const found = new Set();
  function note(bundle) {
    for (const output of Object.values(bundle)) {
      for (const file of output.moduleIds ?? output.originalFileNames) found.add(folderOf(file));
    }
    found.delete(undefined);
  }
  return {
    collect: { name: 'collect-packages', generateBundle: (_, bundle) => note(bundle) },
    write: {
      name: 'write-packages',
      generateBundle(_, bundle) {
        note(bundle);
        const folders = [...found].sort();
        const notices = ['# The libraries in this bundle', ...folders.map(noticeOf)].join('\n\n');
        this.emitFile({ type: 'asset', fileName: 'LICENSES.md', source: `${notices}\n` });
        this.emitFile({ type: 'asset', fileName: 'packages.json', source: `${JSON.stringify(folders, null, 2)}\n` });
      },
    },
  };
}
