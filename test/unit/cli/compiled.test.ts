import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loaderFor } from '../../../main/services/compiled';
import { tempFolder } from '../../support/folders';

const nodeRequire = createRequire(import.meta.url);

function bundle() {
  const folder = tempFolder();
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('first.js', 'exports.answer = () => require("./second.js").number + require("node:path").sep.length;');
  write('second.js', 'exports.number = 41;');
  /** As a new process would. */
  function run() {
    for (const name of ['first.js', 'second.js']) delete nodeRequire.cache[join(folder, name)];
    const loader = loaderFor(folder);
    const answer = loader.load('first.js').answer();
    loader.save();
    return answer;
  }
  const kept = () => readdirSync(join(folder, '.compiled')).map((name) => join(folder, '.compiled', name));
  return { folder, write, run, kept };
}

it('keeps bytecode once, and shares its modules with Node', () => {
  const { folder, run, kept } = bundle();
  expect(run()).toBe(42);
  const files = () => kept().map((path) => statSync(path).ino);
  const before = files();
  expect(before).toHaveLength(2);
  expect(run()).toBe(42);
  expect(files()).toEqual(before);
  expect(nodeRequire(join(folder, 'second.js'))).toBe(loaderFor(folder).load('second.js'));
});

it('never runs the bytecode of other code that is as long', () => {
  const { write, run } = bundle();
  run();
  write('second.js', 'exports.number = 70;');
  expect(run()).toBe(71);
});

it.each([
  ['changed', (bytes) => bytes.map((byte, at) => (at > 80 ? ~byte : byte))],
  ['cut short', (bytes) => bytes.subarray(0, 90)],
  ['empty', () => ''],
])('replaces bytecode that is %s', (_, damage) => {
  const { run, kept } = bundle();
  run();
  const damaged = kept().map((path) => {
    writeFileSync(path, damage(readFileSync(path)));
    return readFileSync(path);
  });
  expect(run()).toBe(42);
  for (const [at, path] of kept().entries()) expect(readFileSync(path)).not.toEqual(damaged[at]);
});

it('runs where nothing can be kept', () => {
  const { write, run } = bundle();
  write('.compiled', 'a file in the way');
  expect([run(), run()]).toEqual([42, 42]);
});

it('loads a file again after it failed', () => {
  const { folder, write } = bundle();
  write('second.js', 'throw new Error("broken");');
  const { load } = loaderFor(folder);
  for (let attempt = 0; attempt < 2; attempt++) expect(() => load('second.js')).toThrow('broken');
});
