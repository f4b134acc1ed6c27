/** Steps that change the header or the whole file, killed by strace at each of their writes to the disk in turn. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { freePort } from '../../../main/chain/bitcoind/process';
import { Store } from '../../../main/store/store';
import { onPath } from '../../../scripts/programs.mjs';
import { codeOf, PASSWORD } from '../../support/app';
import { cliUser } from '../../support/cli';
import { root, tempFolder } from '../../support/folders';
import { FUZZ_SCALE } from '../../support/fuzz';
import { headerOf, oldStore, rowsOf } from '../../support/stores';

const NEXT = 'quite another password';
const WRITING = ['pwrite64', 'fsync,fdatasync', '?unlink,unlinkat', '?link,linkat'];

const opens = (path, password = PASSWORD) => codeOf(Store.open(path, password).then((store) => store.close()));

/** `look` says how each kill left the store. Gives the different answers. */
async function killedAtEachWrite(command, prepare, look) {
  const states = new Set();
  const env = { BITCOIN_RPC_PORT: String(await freePort()), QUORATE_NEW_PASSWORD: NEXT };
  for (const calls of WRITING) {
    for (let nth = 1; ; nth++) {
      const home = tempFolder();
      await prepare(home);
      const inject = ['-e', `trace=${calls}`, '-e', `inject=${calls}:signal=KILL:when=${nth}`];
      // strace counts each thread's calls apart, so one thread is to make them all.
      const user = cliUser({ ...env, QUORATE_HOME: home, UV_THREADPOOL_SIZE: '1', UV_USE_IO_URING: '0' });
      const { status, stderr } = await user.run(command, { under: ['strace', '-f', '-o', '/dev/null', ...inject] });
      if (status === 0) break;
      expect(status, stderr).toBe(null);
      states.add(await look(join(home, 'regtest.sqlite')));
    }
  }
  return [...states].sort();
}

const releasedRows = await rowsOf(oldStore().path);

describe.skipIf(!onPath('strace'))('a kill at any write', () => {
  it('leaves an upgraded store whole, in one format or the other', async () => {
    const states = await killedAtEachWrite(['wallet', 'list'], oldStore, async (path) => {
      const { format } = await headerOf(path);
      expect([await opens(path), await rowsOf(path)]).toEqual(['no error', releasedRows]);
      return format;
    });
    expect(states).toEqual([1, 2]);
  });

  // These take minutes.
  describe.runIf(FUZZ_SCALE > 1)('at length', () => {
    it('leaves a store with its old password or its new one', async () => {
      const prepare = (home) => opens(oldStore(home).path);
      const look = async (path) => `${await opens(path)}, ${await opens(path, NEXT)}`;
      expect(await killedAtEachWrite(['password'], prepare, look)).toEqual([
        'no error, wrong-password',
        'wrong-password, no error',
      ]);
    });

    it.each([
      ['new', ['init'], []],
      ['restored', ['restore', join(root, 'test', 'fixtures', 'store', 'format-1.backup')], releasedRows],
    ])('leaves a %s store whole or absent', async (_, command, rows) => {
      async function look(path) {
        if (!existsSync(path)) return 'absent';
        expect([await opens(path), await rowsOf(path)]).toEqual(['no error', rows]);
        return 'whole';
      }
      expect(await killedAtEachWrite(command, String, look)).toEqual(['absent', 'whole']);
    });
  });
});
