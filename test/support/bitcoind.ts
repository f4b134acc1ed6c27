import { randomBytes } from 'node:crypto';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { HDKey } from '@scure/bip32';
import { obtainBitcoind } from '../../main/chain/bitcoind/find';
import { startRegtest } from '../../main/chain/bitcoind/process';

export const TEST_VERSIONS = { private: 0x04358394, public: 0x043587cf };

export function btc(sats: number): string {
  return `${Math.floor(sats / 1e8)}.${String(sats % 1e8).padStart(8, '0')}`;
}

export function toSats(amount: number): number {
  return Math.round(amount * 1e8);
}

/** Apart from the product's client, so that a fault in that cannot hide itself. One plain object is named parameters. */
function caller(port: number, cookiePath: string, path: string) {
  return async (method: string, ...params) => {
    const named = params.length === 1 && params[0]?.constructor === Object;
    const auth = await readFile(cookiePath, 'utf8');
    const reply = await new Promise((resolve, reject) => {
      request({ host: '127.0.0.1', port, path, auth, method: 'POST', agent: false }, (body) => resolve(json(body)))
        .on('error', reject)
        .end(JSON.stringify({ id: 0, method, params: named ? params[0] : params }));
    });
    if (reply.error) throw Object.assign(new Error(`${method}: ${reply.error.message}`), { code: reply.error.code });
    return reply.result;
  };
}

/** A real regtest node in a temporary folder, with a `miner` wallet that has money. */
export async function startBitcoind({ args = [] as string[], blocks = 110 } = {}) {
  const program = await obtainBitcoind(process.env);
  const folder = await mkdtemp(join(tmpdir(), 'quorate-node-'));
  const start = (extra: string[], port?: number) =>
    startRegtest(program, folder, { port, args: ['-unsafesqlitesync', ...extra] });
  let running = await start(args);
  const { port, cookiePath } = running;
  const rpc = caller(port, cookiePath, '/');
  const wallet = (name: string) => caller(port, cookiePath, `/wallet/${encodeURIComponent(name)}`);
  const miner = wallet('miner');
  const withChecksum = async (descriptor: string) =>
    `${descriptor}#${(await rpc('getdescriptorinfo', descriptor)).checksum}`;

  // A default wallet derives 8,000 keys when it is made. This one derives each kind of address when first asked.
  await rpc('createwallet', { wallet_name: 'miner', blank: true, load_on_startup: true });
  const root = HDKey.fromMasterSeed(randomBytes(32), TEST_VERSIONS).privateExtendedKey;
  const unimported = new Map([
    ['bech32', `wpkh(${root}/0/*)`],
    ['change', `wpkh(${root}/1/*)`],
    ['legacy', `pkh(${root}/2/*)`],
    ['p2sh-segwit', `sh(wpkh(${root}/3/*))`],
    ['bech32m', `tr(${root}/4/*)`],
  ]);
  const imports = new Map();
  function activate(type: string) {
    if (!imports.has(type)) {
      const item = { timestamp: 'now', active: true, internal: type === 'change' };
      imports.set(
        type,
        withChecksum(unimported.get(type)).then((desc) => miner('importdescriptors', [{ desc, ...item }])),
      );
    }
    return imports.get(type);
  }
  async function newAddress(type: 'bech32' | 'bech32m' | 'legacy' | 'p2sh-segwit' = 'bech32'): Promise<string> {
    await activate(type);
    return miner('getnewaddress', '', type);
  }
  await activate('change');
  const minerAddress = await newAddress();
  const mine = (count = 1): Promise<string[]> => rpc('generatetoaddress', count, minerAddress);
  if (blocks > 0) await mine(blocks);

  /** Pays in one transaction, which stays in the mempool until a block is mined. */
  const fundMany = (payments: (readonly [address: string, sats: number])[]): Promise<string> =>
    miner('sendmany', '', Object.fromEntries(payments.map(([address, sats]) => [address, btc(sats)])));

  /** Payjoin's PSBTs are version 0, which a node that knows version 2 makes only when asked. */
  const psbtVersion0 = async () =>
    (await rpc('help', 'walletcreatefundedpsbt')).includes('psbt_version') ? { psbt_version: 0 } : {};

  return {
    psbtVersion0,
    port,
    folder,
    cookiePath,
    env: {
      BITCOIN_NETWORK: 'regtest',
      BITCOIN_RPC_HOST: '127.0.0.1',
      BITCOIN_RPC_PORT: String(port),
      BITCOIN_RPC_COOKIE: cookiePath,
    },
    rpc,
    wallet,
    miner,
    withChecksum,
    mine,
    newAddress,
    fundMany,
    fund: (address: string, sats: number) => fundMany([[address, sats]]),
    stop: () => running.stop(),
    /** On the same port and chain, with a new cookie. */
    async restart(newArgs = args) {
      await running.stop();
      running = await start(newArgs, port);
    },
    async close() {
      await running.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}

export type Bitcoind = Awaited<ReturnType<typeof startBitcoind>>;
