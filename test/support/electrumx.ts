import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as delay } from 'node:timers/promises';
import { freePort } from '../../main/chain/bitcoind/process';
import { tempFolder } from './folders';

/** The `electrumx_server` program, if the developer has one to test against. */
export const ELECTRUMX = process.env.QUORATE_ELECTRUMX;

/** The real ElectrumX over a node that has `-txindex`: on loopback, and with no peers. */
export async function startElectrumX(node, settings = {}) {
  const port = await freePort();
  const child = spawn(ELECTRUMX, {
    stdio: 'ignore',
    env: {
      PATH: process.env.PATH,
      COIN: 'Bitcoin',
      NET: 'regtest',
      ALLOW_ROOT: '1',
      DB_DIRECTORY: tempFolder(),
      DAEMON_URL: `http://${readFileSync(node.cookiePath, 'utf8')}@127.0.0.1:${node.port}/`,
      SERVICES: `tcp://127.0.0.1:${port}`,
      PEER_DISCOVERY: 'off',
      PEER_ANNOUNCE: '',
      BLACKLIST_URL: '',
      DAEMON_POLL_INTERVAL_BLOCKS: '100',
      DAEMON_POLL_INTERVAL_MEMPOOL: '100',
      ...settings,
    },
  });

  async function ask(...calls) {
    const socket = connect(port, '127.0.0.1');
    try {
      await once(socket, 'connect');
      const lines = createInterface(socket)[Symbol.asyncIterator]();
      const results = [];
      for (const [method, ...params] of [['server.version', 'test', '1.4'], ...calls]) {
        socket.write(`${JSON.stringify({ jsonrpc: '2.0', id: 0, method, params })}\n`);
        let reply;
        do reply = JSON.parse((await lines.next()).value);
        while (reply.method);
        results.push(reply.result);
      }
      return results.slice(1);
    } finally {
      socket.destroy();
    }
  }

  async function agrees() {
    const waiting = await Promise.all(
      (await node.rpc('getrawmempool')).map((txid) => node.rpc('getrawtransaction', txid, 1)),
    );
    const asks = waiting.map(({ vout }) => [
      'blockchain.scripthash.get_mempool',
      createHash('sha256').update(vout[0].scriptPubKey.hex, 'hex').digest().reverse().toString('hex'),
    ]);
    const [tip, ...lists] = await ask(['blockchain.headers.subscribe'], ...asks);
    const best = await node.rpc('getblockheader', await node.rpc('getbestblockhash'), false);
    return tip.hex === best && lists.every((list, at) => list.some(({ tx_hash }) => tx_hash === waiting[at].txid));
  }

  /** Resolves once it has the node's tip and mempool. */
  async function settle() {
    for (;;) {
      if (child.exitCode !== null) throw new Error('ElectrumX has ended');
      if (await agrees().catch((error) => (error.code === 'ECONNREFUSED' ? false : Promise.reject(error))))
        return delay(200);
      await delay(100);
    }
  }

  await settle();
  return {
    port,
    settle,
    env: { BITCOIN_NETWORK: 'regtest', QUORATE_ELECTRUM: `tcp://127.0.0.1:${port}` },
    async close() {
      child.kill();
      await once(child, 'exit');
    },
  };
}
