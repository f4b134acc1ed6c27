import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, QuorateError } from '../../../shared/errors';

export interface RegtestProcess {
  port: number;
  cookiePath: string;
  /** Resolves once the process has ended. */
  ended: Promise<void>;
  /** Signals the process to end, unless it has been `asked` already, and forces it if it does not. */
  stop(options?: { asked: boolean }): Promise<void>;
}

/** It talks to no peer, and takes calls from this computer only. */
const PRIVATE_CHAIN = [
  '-regtest',
  '-listen=0',
  '-connect=0',
  '-dnsseed=0',
  '-rpcbind=127.0.0.1',
  '-rpcallowip=127.0.0.1',
];
const QUIET = ['-printtoconsole=1', '-nodebuglogfile', '-fallbackfee=0.00002', '-dbcache=16'];
const START_MS = 120_000;
const STOP_MS = 30_000;

export function regtestCookie(folder: string): string {
  return join(folder, 'regtest', '.cookie');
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

/** Starts a regtest node that keeps everything in `folder`, and resolves once it takes calls. */
export async function startRegtest(
  program: string,
  folder: string,
  options: { port?: number; args?: string[] } = {},
): Promise<RegtestProcess> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const policy = await policyArguments(program, folder);
  const port = options.port ?? (await freePort());
  const args = [
    `-datadir=${folder}`,
    `-rpcport=${port}`,
    ...PRIVATE_CHAIN,
    ...QUIET,
    ...policy,
    ...(options.args ?? []),
  ];
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const endWithUs = (): void => void child.kill();
  process.once('exit', endWithUs);
  const ended = new Promise<void>((resolve) => child.once('close', () => resolve())).then(() => {
    process.off('exit', endWithUs);
  });

  async function stop({ asked } = { asked: false }): Promise<void> {
    if (!asked) child.kill();
    const force = setTimeout(() => child.kill('SIGKILL'), STOP_MS);
    await ended;
    clearTimeout(force);
  }

  let complaint = '';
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
  const patience = setTimeout(stop, START_MS);
  const ready = await loaded;
  clearTimeout(patience);
  if (!ready) throw failedToStart(complaint);
  return { port, cookiePath: regtestCookie(folder), ended, stop };
}
