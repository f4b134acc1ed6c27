import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';

export interface NodeProcess {
  port: number;
  cookiePath: string;
  /** Resolves once the node takes calls, and fails if it ends first. */
  ready(): Promise<void>;
  /** Resolves once the process has ended, with the last that it complained of. */
  ended: Promise<string>;
  /** Signals the process to end, unless it has been `asked` already, and forces it if it does not. */
  stop(options?: { asked: boolean }): Promise<void>;
}

/** It takes no peer's connection, and calls from this computer only. */
const CLOSED = ['-listen=0', '-rpcbind=127.0.0.1', '-rpcallowip=127.0.0.1', '-printtoconsole=1'];
const NO_PEERS = ['-connect=0', '-dnsseed=0'];
const THROWAWAY = ['-nodebuglogfile', '-fallbackfee=0.00002', '-dbcache=16'];
const START_MS = 120_000;
/** A real chain's node may have minutes of writing to do, and cutting that short costs hours. */
const STOP_MS = { regtest: 30_000, other: 15 * 60_000 };

export function cookieIn(folder: string, network: Network): string {
  return join(folder, NETWORK_FACTS[network].coreFolder, '.cookie');
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function failedToStart(reason: string): QuorateError {
  return new QuorateError('bitcoind-failed', `bitcoind did not start: ${reason.trim() || 'it gave no reason.'}`);
}

/** Knots relays less than Core by default, and Core refuses the option that evens that out. */
async function policyArguments(program: string, folder: string): Promise<string[]> {
  try {
    const { stdout } = await promisify(execFile)(program, ['-version', '-nosettings', `-datadir=${folder}`], {
      windowsHide: true,
    });
    return stdout.includes('Knots') ? ['-corepolicy'] : [];
  } catch (error) {
    throw failedToStart(messageOf(error));
  }
}

/** Starts a node that keeps everything in `folder`. On regtest it has no peers. */
export async function startNode(
  program: string,
  { folder, network, ...options }: { folder: string; network: Network; port?: number; args: string[] },
): Promise<NodeProcess> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const policy = await policyArguments(program, folder);
  const port = options.port ?? (await freePort());
  const args = [
    `-datadir=${folder}`,
    `-chain=${NETWORK_FACTS[network].coreChain}`,
    `-rpcport=${port}`,
    ...CLOSED,
    ...(network === 'regtest' ? NO_PEERS : []),
    ...policy,
    ...options.args,
  ];
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  let complaint = '';
  const endWithUs = (): void => void child.kill();
  process.once('exit', endWithUs);
  const ended = new Promise<void>((resolve) => child.once('close', () => resolve())).then(() => {
    process.off('exit', endWithUs);
    return complaint.trim();
  });

  async function stop({ asked } = { asked: false }): Promise<void> {
    if (!asked) child.kill();
    const force = setTimeout(() => child.kill('SIGKILL'), STOP_MS[network === 'regtest' ? network : 'other']);
    await ended;
    clearTimeout(force);
  }

  child.on('error', (error) => {
    complaint = error.message;
  });
  child.stderr.on('data', (data: Buffer) => {
    complaint = `${complaint}${data}`.slice(-500);
  });
  const loaded = new Promise<boolean>((resolve) => {
    let tail = '';
    child.stdout.on('data', (data: Buffer) => {
      const text = `${tail}${data}`;
      if (text.includes('Done loading')) resolve(true);
      tail = text.slice(-20);
    });
    void ended.then(() => resolve(false));
  });
  async function ready(): Promise<void> {
    if (!(await loaded)) throw failedToStart(complaint);
  }
  return { port, cookiePath: cookieIn(folder, network), ready, ended, stop };
}

/** Starts a private chain, and resolves once it takes calls. */
export async function startRegtest(
  program: string,
  folder: string,
  { port, args = [] }: { port?: number; args?: string[] } = {},
): Promise<NodeProcess> {
  const node = await startNode(program, { folder, network: 'regtest', port, args: [...THROWAWAY, ...args] });
  const patience = setTimeout(node.stop, START_MS);
  await node.ready().finally(() => clearTimeout(patience));
  return node;
}
