import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, it } from 'vitest';

const folder = process.env.QUORATE_VECTORS ?? resolve(import.meta.dirname, '../../../shared/vectors');

const vectorPath = (name) => join(folder, name);
export const vectorBytes = (name) => new Uint8Array(readFileSync(vectorPath(name)));
export const vectorJson = (name) => JSON.parse(readFileSync(vectorPath(name), 'utf8'));

/** A suite over the public test files, or over one. Without them, `body` does not run and the suite says that it skipped. */
export function describeVectors(title, body, file = '') {
  if (existsSync(vectorPath(file))) return describe(title, body);
  console.warn(`Skipped "${title}": the public test vectors are not at ${vectorPath(file)}`);
  return describe(title, () => it.todo('skipped: the public test vectors are absent'));
}
