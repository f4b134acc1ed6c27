import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const root = resolve(import.meta.dirname, '../..');
export const built = resolve(root, process.env.QUORATE_OUT ?? 'out');

/** A new folder under the run's own temporary one, which is removed when the run ends. */
export const tempFolder = () => mkdtempSync(join(process.env.QUORATE_TEST_TEMP ?? tmpdir(), 'quorate-'));

/** The environment less any setting that would lead a test to the developer's own store or node. */
export function cleanEnvironment(env = {}) {
  const own = /^(BITCOIN_|QUORATE_(HOME|PASSWORD|ELECTRUM|RELAYS|SPECULOS_URL)$)/;
  return { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name))), ...env };
}
