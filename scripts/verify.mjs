// `npm run verify [-- APP.ASAR]`: prints the built bundle's digest, and compares an installed app with this checkout.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import asar from '@electron/asar';
import { root } from './programs.mjs';
import { built, shippedPackages } from './shipped.mjs';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const slashed = (path) => path.replaceAll(sep, '/');

const bundle = readdirSync(built, { recursive: true })
  .filter((path) => statSync(join(built, path)).isFile())
  .map((path) => `out/${slashed(path)}`)
  // The command line keeps bytecode here as it runs. No app holds or reads it.
  .filter((path) => !path.startsWith('out/main/.compiled/'))
  .sort();
const folders = new Map(shippedPackages().map(({ name, folder }) => [name, folder]));

/** The packager lifts a nested package to the top. */
function localPath(path) {
  if (path.startsWith('out/')) return join(built, path.slice('out/'.length));
  return join(
    root,
    path.replace(/^node_modules\/([^/]+)/, (folder, name) => folders.get(name) ?? folder),
  );
}

/** The packager drops fields from a package.json, and may add a home page. */
function isSame(path, bytes) {
  if (!existsSync(localPath(path))) return false;
  const ours = readFileSync(localPath(path));
  if (!/(^|\/)package\.json$/.test(path)) return ours.equals(bytes);
  const [packed, whole] = [bytes, ours].map((text) => JSON.parse(text));
  const fields = new Set([...Object.keys(packed), 'main', 'exports']);
  return [...fields].every((field) => field === 'homepage' || isDeepStrictEqual(packed[field], whole[field]));
}

function compare(archive) {
  const files = asar
    .listPackage(archive)
    .map((path) => path.slice(1))
    .filter((path) => !asar.statFile(archive, path).files);
  const packed = new Set(files.map(slashed));
  const differing = files.filter((path) => !isSame(slashed(path), asar.extractFile(archive, path))).map(slashed);
  for (const path of differing) console.log(`Differs: ${path}`);
  const missing = bundle.filter((path) => !packed.has(path));
  for (const path of missing) console.log(`Missing: ${path}`);
  console.log(
    `${files.length - differing.length} of the archive's ${files.length} files are the same as this checkout's.`,
  );
  return differing.length + missing.length === 0;
}

console.log(sha256(bundle.map((path) => `${sha256(readFileSync(localPath(path)))}  ${path}\n`).join('')));
if (process.argv[2] && !compare(process.argv[2])) process.exitCode = 1;
