import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { obtainBitcoind } from '../../main/chain/bitcoind/find';

/** Runs once, before all test files: fetches bitcoind if need be, and gives the run a temporary folder. */
export async function setup() {
  await obtainBitcoind(process.env);
  const folder = mkdtempSync(join(tmpdir(), 'quorate-tests-'));
  process.env.QUORATE_TEST_TEMP = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
