import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { createServer as createTlsServer } from 'node:tls';
import { Block, Transaction } from 'bitcoinjs-lib';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest();
const spelled = (bytes) => Buffer.from(bytes).reverse().toString('hex');

/** Indexes a real node's chain and mempool with bitcoinjs, so that no fault of the product's parsers can hide itself. */
export function indexChain(node) {
  const blocks = [];
  const seen = new Map();
  let state = { key: '', histories: new Map(), transactions: new Map() };
  let turn = Promise.resolve();

  function entryOf(transaction) {
    const pays = transaction.outs.map(({ script }) => spelled(sha256(script)));
    const spends = transaction.isCoinbase() ? [] : transaction.ins.map(({ hash, index }) => [spelled(hash), index]);
    const entry = { txid: transaction.getId(), hex: transaction.toHex(), pays, spends };
    seen.set(entry.txid, entry);
    return entry;
  }

  async function catchUp() {
    const [best, waiting] = await Promise.all([node.rpc('getbestblockhash'), node.rpc('getrawmempool')]);
    const key = `${best} ${waiting.sort()}`;
    if (key === state.key) return;
    const fresh = [];
    let height = (await node.rpc('getblockheader', best)).height;
    for (let hash = best; height >= 0 && blocks[height]?.hash !== hash; height--) {
      const block = Block.fromHex(await node.rpc('getblock', hash, 0));
      fresh.unshift({ hash, header: block.toHex(true), entries: block.transactions.map(entryOf) });
      hash = spelled(block.prevHash);
    }
    blocks.splice(height + 1, blocks.length, ...fresh);
    for (const txid of waiting) {
      if (!seen.has(txid)) entryOf(Transaction.fromHex(await node.rpc('getrawtransaction', txid)));
    }
    const [histories, transactions] = [new Map(), new Map()];
    function list(entry, at) {
      transactions.set(entry.txid, entry);
      for (const scriptHash of new Set([
        ...entry.pays,
        ...entry.spends.map(([txid, vout]) => seen.get(txid).pays[vout]),
      ])) {
        if (!histories.has(scriptHash)) histories.set(scriptHash, []);
        histories.get(scriptHash).push({ tx_hash: entry.txid, height: at, ...(at <= 0 && { fee: 1000 }) });
      }
    }
    for (const [at, { entries }] of blocks.entries()) for (const entry of entries) list(entry, at);
    for (const entry of waiting.map((txid) => seen.get(txid))) {
      list(entry, entry.spends.some(([txid]) => waiting.includes(txid)) ? -1 : 0);
    }
    state = { key, histories, transactions };
  }

  function branch(txid, height) {
    const { entries } = blocks[height];
    const pos = entries.findIndex((entry) => entry.txid === txid);
    if (pos < 0) throw new Error(`tx ${txid} not in block at height ${height}`);
    blocks[height].levels ??= levelsOf(entries.map((entry) => Buffer.from(entry.txid, 'hex').reverse()));
    const merkle = blocks[height].levels.map((level, depth) => spelled(level[(pos >> depth) ^ 1] ?? level.at(-1)));
    return { block_height: height, pos, merkle };
  }

  return {
    blocks,
    branch,
    history: (scriptHash) => state.histories.get(scriptHash) ?? [],
    hex: (txid) => state.transactions.get(txid)?.hex,
    key: () => state.key,
    /** Tries twice, since a transaction may be replaced between two calls. */
    refresh() {
      turn = turn.then(catchUp, catchUp).catch(catchUp);
      return turn;
    },
  };
}

function levelsOf(level) {
  if (level.length === 1) return [];
  const pairs = Array.from({ length: Math.ceil(level.length / 2) }, (_, at) => [
    level[2 * at],
    level[2 * at + 1] ?? level[2 * at],
  ]);
  return [level, ...levelsOf(pairs.map((pair) => sha256(sha256(Buffer.concat(pair)))))];
}

/**
 * An Electrum server over a real node, on a free loopback port. It looks at the node whenever it is asked for the tip,
 * so tests need not wait. `server.fault({ method, params, result, socket })` sees each honest answer, and may return
 * another, throw, hang up, or never resolve. `server.history` may change a history and its status together.
 */
export async function startElectrum(node, { protocol = '1.6', tls = undefined, index = indexChain(node) } = {}) {
  const server = { seen: [], fault: null, history: null, connections: 0 };
  const sockets = new Set();
  const historyOf = (scriptHash) =>
    server.history?.(index.history(scriptHash), scriptHash) ?? index.history(scriptHash);
  function statusOf(scriptHash) {
    const text = historyOf(scriptHash)
      .map(({ tx_hash, height }) => `${tx_hash}:${height}:`)
      .join('');
    return text ? sha256(text).toString('hex') : null;
  }
  const mempoolInfo = () => node.rpc('getmempoolinfo');

  function serve(socket) {
    const statuses = new Map();
    const send = (message) => socket.writable && socket.write(`${JSON.stringify(message)}\n`);
    let notifiedAt = '';
    async function refresh() {
      await index.refresh();
      if (notifiedAt === index.key() && !server.history) return;
      notifiedAt = server.history ? '' : index.key();
      for (const [scriptHash, old] of statuses) {
        const status = statusOf(scriptHash);
        statuses.set(scriptHash, status);
        if (status !== old)
          send({ jsonrpc: '2.0', method: 'blockchain.scripthash.subscribe', params: [scriptHash, status] });
      }
    }
    const methods = {
      'server.version': () => refresh().then(() => ['TestServer 1.0', protocol]),
      'blockchain.headers.subscribe': () =>
        refresh().then(() => ({ height: index.blocks.length - 1, hex: index.blocks.at(-1).header })),
      // For Electrum itself, which the bench points here.
      'server.ping': () => null,
      'server.banner': () => '',
      'server.donation_address': () => '',
      'server.peers.subscribe': () => [],
      'mempool.get_fee_histogram': () => [],
      'blockchain.block.header': (height) => index.blocks[height].header,
      'blockchain.block.headers'(start, count) {
        const headers = index.blocks.slice(start, start + Math.min(count, 2016)).map(({ header }) => header);
        return { count: headers.length, max: 2016, ...(protocol === '1.6' ? { headers } : { hex: headers.join('') }) };
      },
      'blockchain.scripthash.subscribe': (scriptHash) => statuses.set(scriptHash, statusOf(scriptHash)).get(scriptHash),
      'blockchain.scripthash.get_history': historyOf,
      'blockchain.transaction.get': (txid) => index.hex(txid) ?? Promise.reject(new Error('No such transaction')),
      'blockchain.transaction.get_merkle': index.branch,
      async 'blockchain.transaction.broadcast'(hex) {
        const txid = await node.rpc('sendrawtransaction', hex);
        await refresh();
        return txid;
      },
      'blockchain.estimatefee': async (blocks) => (await node.rpc('estimatesmartfee', blocks)).feerate ?? -1,
      ...(protocol === '1.6'
        ? { 'mempool.get_info': mempoolInfo }
        : { 'blockchain.relayfee': async () => (await mempoolInfo()).minrelaytxfee }),
    };
    async function answer({ id, method, params }) {
      server.seen.push({ method, params });
      try {
        if (!methods[method]) throw new Error(`unknown method "${method}"`);
        const [{ value: result, reason }] = await Promise.allSettled([(async () => methods[method](...params))()]);
        const other = await server.fault?.({ method, params, result, socket });
        if (other === undefined && reason) throw reason;
        return { jsonrpc: '2.0', id, result: other === undefined ? result : other };
      } catch (error) {
        return { jsonrpc: '2.0', id, error: { code: 1, message: error.message } };
      }
    }
    server.connections++;
    sockets.add(socket.setNoDelay().on('close', () => sockets.delete(socket)));
    createInterface(socket)
      .on('error', () => socket.destroy())
      .on('line', async (line) => {
        if (!/^[[{]"?[{a-z]/.test(line)) return socket.destroy();
        const request = JSON.parse(line);
        send(await (Array.isArray(request) ? Promise.all(request.map(answer)) : answer(request)));
      });
  }

  const listener = (tls ? createTlsServer(tls, serve) : createServer(serve)).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  const url = `${tls ? 'ssl' : 'tcp'}://127.0.0.1:${port}`;
  function hangUp() {
    for (const socket of sockets) socket.destroy();
  }
  return Object.assign(server, {
    port,
    url,
    index,
    listener,
    hangUp,
    env: { BITCOIN_NETWORK: 'regtest', QUORATE_ELECTRUM: url },
    calls: (method: string) => server.seen.filter((call) => call.method === method),
    reset: () => Object.assign(server, { seen: [], fault: null, history: null }),
    close() {
      hangUp();
      listener.close();
    },
  });
}
