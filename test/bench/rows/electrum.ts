import { equal } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { freePort } from '../../../main/chain/bitcoind/process';
import { onPath } from '../../../scripts/programs.mjs';
import { startBitcoind, toSats } from '../../support/bitcoind';
import { cliUser } from '../../support/cli';
import { startElectrum } from '../../support/electrum-server';
import { ELECTRUMX, startElectrumX } from '../../support/electrumx';
import { tempFolder } from '../../support/folders';
import { withTestKeys } from '../../support/keys';
import { receiveEach } from '../chain';
import { bestOf, seededSats, sum, timed } from '../measure';
import { withServed } from '../product';
import { firstSync, LARGE, WALLET } from '../stage';

const SMALL = LARGE / 10;

/** Electrum's daemon, with its headers already fetched, from loading the wallet until it has the balance. */
async function electrumSync(serverPort: number, home: string, sats: number) {
  const folder = tempFolder();
  const walletFile = join(folder, 'wallet');
  await cliUser({ QUORATE_HOME: home })('wallet', 'export', WALLET, '--format', 'electrum', '--out', walletFile);
  const rpcport = await freePort();
  const config = { server: `127.0.0.1:${serverPort}:t`, oneserver: true, auto_connect: false, check_updates: false };
  mkdirSync(join(folder, 'regtest'));
  writeFileSync(
    join(folder, 'regtest', 'config'),
    JSON.stringify({ ...config, rpcport, rpcuser: 'a', rpcpassword: 'b', config_version: 3 }),
  );
  const child = spawn('electrum', ['daemon', '--regtest', '-D', folder, '--rpcsock', 'tcp'], { stdio: 'ignore' });
  async function call(method, params = {}) {
    const body = JSON.stringify({ id: 0, method, params });
    const reply = await fetch(`http://127.0.0.1:${rpcport}`, {
      method: 'POST',
      body,
      headers: { authorization: `Basic ${btoa('a:b')}` },
    });
    const { result, error } = await reply.json();
    if (error) throw new Error(`Electrum: ${JSON.stringify(error)}`);
    return result;
  }
  async function until(isDone) {
    for (const end = Date.now() + 180_000; !(await isDone()); await delay(100)) {
      if (child.exitCode !== null || Date.now() > end) throw new Error('Electrum did not finish');
    }
  }
  try {
    await until(async () => {
      const [{ value: info }] = await Promise.allSettled([call('getinfo')]);
      return info?.connected && info.blockchain_height === info.server_height;
    });
    return await timed(async () => {
      const wallet = { wallet_path: walletFile };
      await call('load_wallet', wallet);
      await until(
        async () =>
          (await call('is_synchronized', wallet)) &&
          toSats(Number((await call('getbalance', wallet)).confirmed)) === sats,
      );
    });
  } finally {
    child.kill('SIGKILL');
    await once(child, 'close');
  }
}

async function idleCalls(server, home) {
  return withServed({ env: server.env, home }, async (call) => {
    await call('chain.sync', { wallet: WALLET });
    server.reset();
    await call('chain.sync', { wallet: WALLET });
    return server.seen.length;
  });
}

/** On ElectrumX if there is one, with its throttle off; otherwise on the tests' own server. */
export async function electrum() {
  const node = await startBitcoind({ args: ['-txindex'] });
  const started = [node];
  try {
    const wallets = new Map();
    for (const size of [SMALL, LARGE]) {
      const descriptor = withTestKeys('wsh(sortedmulti(2,@0,@1,@2))', { account: size });
      const amounts = seededSats('coins', size, 10_000, 10_000_000);
      await receiveEach(node, descriptor, amounts);
      wallets.set(size, { descriptor, sats: sum(amounts) });
    }
    const own = await startElectrum(node, { protocol: '1.4' });
    started.unshift(own);
    await own.index.refresh();
    const server = ELECTRUMX ? await startElectrumX(node, { COST_SOFT_LIMIT: '0', COST_HARD_LIMIT: '0' }) : own;
    if (ELECTRUMX) started.unshift(server);

    const ours = (size) => async () => {
      const synced = await firstSync(server.env, wallets.get(size).descriptor);
      equal(synced.value.confirmedSats, wallets.get(size).sats);
      return synced;
    };
    const { home } = await ours(SMALL)();
    const { small, large, theirs } = await bestOf(2, {
      small: ours(SMALL),
      large: ours(LARGE),
      ...(onPath('electrum') && { theirs: () => electrumSync(server.port, home, wallets.get(SMALL).sats) }),
    });
    const on = ELECTRUMX ? 'ElectrumX' : 'the test server';
    return [
      theirs
        ? {
            work: `First sync of 1,000 on ${on}; Electrum`,
            unit: 'ms',
            ours: small.ms,
            reference: theirs.ms,
            target: 1,
          }
        : { work: `First sync of 1,000 on ${on} (no \`electrum\` to compare)`, unit: 'ms', ours: small.ms },
      { work: 'The same for 10,000; for 1,000', unit: 'ms', ours: large.ms, reference: small.ms, target: 12 },
      { work: 'Idle sync of 1,000 on a kept connection', unit: 'calls', ours: await idleCalls(own, home), target: 10 },
    ];
  } finally {
    for (const each of started) await each.close();
  }
}
