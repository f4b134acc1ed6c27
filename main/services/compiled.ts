/**
 * Loads the bundle's files with the bytecode of an earlier run, which spares a command a third of its start. The bytecode
 * lies beside the code, where only someone who could change the code can change it, and never in a data or temp folder.
 */
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { Script } from 'node:vm';
import { systemCode } from '../../shared/errors';

const DIGEST_BYTES = 32;

/** V8 compares only a script's length, and would run damaged bytecode. */
const digestOf = (source: Buffer, bytecode: Buffer): Buffer =>
  createHash('sha256').update(source).update(bytecode).digest();

/** A cache that is missing, or that this user may not read or write, costs only time. */
function ifPossible<T>(useDisk: () => T): T | undefined {
  try {
    return useDisk();
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
    return undefined;
  }
}

export interface Loader {
  /** What a file of the folder exports. */
  load(name: string): unknown;
  /** Keeps the bytecode of each file that had none. Late in a run, that includes the functions that it called. */
  save(): void;
}

export function loaderFor(folder: string): Loader {
  const nodeRequire = createRequire(join(folder, 'any.js'));
  const cacheFolder = join(folder, '.compiled');
  /** The tag stands for V8's version and flags. */
  const cachePath = (name: string): string => join(cacheFolder, `${name}.${process.arch}.${cachedDataVersionTag()}`);
  const unsaved: { name: string; path: string; source: Buffer; script: Script }[] = [];

  function compile(name: string, filename: string): Script {
    const [source, path] = [readFileSync(filename), cachePath(name)];
    const kept = ifPossible(() => readFileSync(path));
    const bytecode = kept?.subarray(DIGEST_BYTES);
    const intact = kept && bytecode && digestOf(source, bytecode).equals(kept.subarray(0, DIGEST_BYTES));
    const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
    const script = new Script(wrapped, { filename, cachedData: intact ? bytecode : undefined });
    if (!intact || script.cachedDataRejected) unsaved.push({ name, path, source, script });
    return script;
  }

  function load(name: string): unknown {
    const filename = join(folder, name);
    // Node's own table is shared, so that no file runs twice.
    const loaded = nodeRequire.cache[filename];
    if (loaded) return loaded.exports;
    const module = new Module(filename);
    nodeRequire.cache[filename] = module;
    const require = (id: string): unknown => (id.startsWith('./') ? load(id.slice(2)) : nodeRequire(id));
    try {
      compile(name, filename).runInThisContext()(module.exports, require, module, filename, folder);
    } catch (error) {
      delete nodeRequire.cache[filename];
      throw error;
    }
    module.loaded = true;
    return module.exports;
  }

  function save(): void {
    for (const { name, path, source, script } of unsaved.splice(0)) {
      if (path !== cachePath(name)) continue;
      ifPossible(() => {
        mkdirSync(cacheFolder, { recursive: true });
        const [bytecode, draft] = [script.createCachedData(), `${path}.${process.pid}`];
        writeFileSync(draft, Buffer.concat([digestOf(source, bytecode), bytecode]));
        renameSync(draft, path);
      });
    }
  }

  return { load, save };
}
