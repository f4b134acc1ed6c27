import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { codeOf, PASSWORD } from '../../support/app';
import { root, tempFolder } from '../../support/folders';
import { FUZZ_SCALE } from '../../support/fuzz';
import { startServed } from '../../support/served';
import { oldStore } from '../../support/stores';
import { Told } from './told';
import { acknowledge, draft, KEYS, startStage, WRITES } from './writes';

const KINDS = Object.keys(WRITES);
const RUNS = FUZZ_SCALE > 1 ? 80 * FUZZ_SCALE : KINDS.length;
const told = Object.fromEntries(KINDS.map((kind) => [kind, new Told()]));
const cache = tempFolder();

let stage;
beforeAll(async () => {
  stage = await startStage();
});
afterAll(() => stage.close());

function serve(home = stage.home, under = []) {
  const nodeArgs = ['-r', join(root, 'test', 'support', 'remember-kdf.cjs')];
  return startServed(
    { ...stage.node.env, ...stage.ledger.env, QUORATE_HOME: home, QUORATE_KDF_CACHE: cache },
    { nodeArgs, under },
  );
}

async function unlocked(served) {
  await served.call('session.unlock', { password: PASSWORD });
  return served;
}

async function expectKept({ call }, kinds = KINDS, record = told) {
  for (const kind of kinds) record[kind].check(kind, await WRITES[kind].read(call, stage));
}

describe('the store, under stress', () => {
  it(`opens with all that was acknowledged after each of ${RUNS} kills at a random point`, async () => {
    const plan = fc.record({
      later: fc.shuffledSubarray(KINDS, { minLength: KINDS.length }),
      calls: fc.noBias(fc.nat(8)),
      thenMs: fc.noBias(fc.nat(25)),
    });
    let touched = new Set();
    // The next process loads while this one works. It does not touch the store until it is unlocked.
    let next = serve();
    onTestFinished(async () => (await next).stop());
    for (const [run, { later, calls, thenMs }] of fc.sample(plan, { seed: 5, numRuns: RUNS }).entries()) {
      const served = await next;
      next = serve();
      let [made, killed] = [0, undefined];
      function call(method, input) {
        if (made++ === calls) killed = setTimeout(thenMs).then(() => served.stop('SIGKILL'));
        return served.call(method, input);
      }
      async function working() {
        await expectKept(await unlocked(served), run % 100 === 0 ? KINDS : touched);
        touched = new Set();
        for (const kind of [KINDS[run % KINDS.length], ...later]) {
          touched.add(kind);
          await WRITES[kind].work(call, told[kind], stage);
        }
      }
      const ending = await working().catch((error) => error);
      await (killed ?? served.stop());
      if (!/^(ECONNRESET|ECONNREFUSED|EPIPE)$/.test(ending?.code)) throw new Error(`Run ${run}`, { cause: ending });
      if (run % 100 === 99) console.log(`${run + 1} kills`);
    }
    // Once more with no kill, so that no kind has passed by never being acknowledged.
    const served = await next;
    await expectKept(await unlocked(served));
    for (const kind of KINDS) await WRITES[kind].work(served.call, told[kind], stage);
    await expectKept(served);
    console.log(`${KINDS.reduce((sum, kind) => sum + told[kind].acknowledged, 0)} steps were acknowledged`);
  });

  it('loses no update when two processes work at once', async () => {
    const both = await Promise.all([serve(), serve()]);
    onTestFinished(() => Promise.all(both.map((served) => served.stop())));
    await Promise.all(both.map(unlocked));
    const { id } = await draft(both[0].call, stage);
    const addresses = new Told();
    await Promise.all(
      both.map(async ({ call }, which) => {
        await acknowledge(call, id);
        await call('payment.sign', { id, key: KEYS[which] });
        for (let step = 0; step < 15; step++) await WRITES.address.work(call, addresses);
      }),
    );
    expect(addresses.living()).toHaveLength(30);
    expect((await both[0].call('payment.show', { id })).signedBy).toHaveLength(2);
    await expectKept(both[1], ['address'], { address: addresses });
  });
});

const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'disk', tempFolder()]).status === 0;

describe.skipIf(!canMount)('on a disk that is really full', () => {
  /** A window on a copy of `home`, on a small disk that only its own process has. */
  async function onSmallDisk(home) {
    const disk = tempFolder();
    const script = 'mount -t tmpfs -o size=64m disk "$1" && cp "$2"/*.sqlite "$1" && shift 2 && exec "$@"';
    const served = await serve(disk, ['unshare', '-rm', 'sh', '-c', script, 'sh', disk, home]);
    onTestFinished(() => served.stop());
    const seen = join('/proc', String(served.pid), 'root', disk);
    const filler = join(seen, 'filler');
    return {
      ...served,
      format: () => Number(/"format":(\d)/.exec(readFileSync(join(seen, 'regtest.sqlite'), 'latin1'))[1]),
      fill: () => expect(() => writeFileSync(filler, Buffer.alloc(64 << 20))).toThrow(/ENOSPC/),
      clear: () => rmSync(filler),
    };
  }

  it('each kind of write says so and changes nothing, reading goes on, and all work again once there is room', async () => {
    const disk = await onSmallDisk(stage.home);
    disk.fill();
    await expectKept(await unlocked(disk));
    for (const kind of KINDS) {
      // Setting a value that is there already may need no write.
      const twice = async () => {
        for (let times = 0; times < 2; times++) await WRITES[kind].work(disk.call, told[kind], stage);
      };
      expect(await codeOf(twice()), kind).toBe('disk-full');
      told[kind].withdraw();
    }
    for (const [method, input] of [
      ['session.backup', {}],
      ['session.changePassword', { current: PASSWORD, next: 'another password' }],
    ])
      expect(await codeOf(disk.call(method, input)), method).toBe('disk-full');
    await disk.call('session.lock');
    await expectKept(await unlocked(disk));
    disk.clear();
    for (const kind of KINDS) await WRITES[kind].work(disk.call, told[kind], stage);
    await expectKept(disk);
  });

  it('an old store opens as it is, and is upgraded by a later unlock', async () => {
    const disk = await onSmallDisk(oldStore().home);
    disk.fill();
    await unlocked(disk);
    expect([disk.format(), (await disk.call('wallet.list')).wallets.length]).toEqual([1, 2]);
    await disk.call('session.lock');
    disk.clear();
    await unlocked(disk);
    expect(disk.format()).toBe(2);
  });
});
