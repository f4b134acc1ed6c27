import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { QuorateError } from '../../../shared/errors';
import { type RegtestProcess, regtestCookie, startRegtest } from '../../chain/bitcoind/process';
import { Connection } from '../../chain/core/connection';
import { type Endpoint, endpointOf } from '../../chain/core/endpoint';
import { isNodeProblem } from '../../chain/errors';
import { pause } from '../../chain/task';
import type { App, Resource } from '../context';

/** Locking leaves practice, so the node runs for as long as the practice store is open. */
const practiceChain: Resource<{ running: RegtestProcess | null }> = {
  lifetime: 'unlocked',
  open: () => ({ running: null }),
  // On Windows a signal kills outright, and the blocks not yet written would be lost.
  close: async ({ running }) => running?.stop({ asked: await askToStop(running.port, running.cookiePath) }),
};

const HOUR_SECONDS = 3600;

export function practiceFolder(app: App): string {
  return join(app.home, 'practice');
}

function chainFile(app: App, name = ''): string {
  return join(practiceFolder(app), 'chain', name);
}

/** Empty if there is no such file. */
function chainText(app: App, name: string): Promise<string> {
  return readFile(chainFile(app, name), 'utf8').catch(() => '');
}

function endpointAt(port: number, cookiePath: string): Endpoint {
  return endpointOf({ port, cookiePath }, 'regtest', {});
}

export function practiceEndpoint(app: App): Endpoint {
  const { running } = app.use(practiceChain);
  if (running) return endpointAt(running.port, running.cookiePath);
  throw new QuorateError('node-unreachable', 'The practice chain has stopped. Leave practice, and start it again.');
}

/** Says whether a node that knows this cookie was there to be asked. */
async function askToStop(port: number, cookiePath: string): Promise<boolean> {
  try {
    const node = await Connection.open(endpointAt(port, cookiePath), { patient: false });
    await node.call('stop', [], z.unknown());
    return true;
  } catch (error) {
    if (isNodeProblem(error)) return false;
    throw error;
  }
}

/** A Quorate that was killed leaves its node running, and holding the folder. That node removes its pid file last. */
export async function stopLeftover(app: App): Promise<void> {
  const port = Number(await chainText(app, 'rpc-port'));
  if (!port || !(await chainText(app, 'regtest/.cookie'))) return;
  if (!(await askToStop(port, regtestCookie(chainFile(app))))) return;
  for (let tries = 0; tries < 300 && (await chainText(app, 'regtest/bitcoind.pid')); tries++) await pause(100);
  await pause(200);
}

function isAhead(time: number): boolean {
  return time > Date.now() / 1000 + HOUR_SECONDS;
}

/**
 * Blocks mined by the thousand push the chain's time ahead, and a node neither mines nor starts with a tip two hours
 * in its future. So its clock is moved with them, now and at the next start.
 */
export async function keepClock(app: App, node: Connection): Promise<void> {
  const { medianTime } = node.info;
  if (!isAhead(medianTime)) return;
  await writeFile(chainFile(app, 'clock'), String(medianTime), { mode: 0o600 });
  await node.call('setmocktime', [medianTime], z.unknown());
}

/** The node starts first, so that a failure leaves the user's own store as it was. */
export async function enterWithChain(app: App, program: string): Promise<void> {
  if (app.practice && app.use(practiceChain).running) return;
  await stopLeftover(app);
  const clock = Number(await chainText(app, 'clock'));
  const args = ['-unsafesqlitesync', ...(isAhead(clock) ? [`-mocktime=${clock}`] : [])];
  const running = await startRegtest(program, chainFile(app), { args });
  try {
    await writeFile(chainFile(app, 'rpc-port'), String(running.port), { mode: 0o600 });
    await app.enterPractice();
  } catch (error) {
    await running.stop();
    throw error;
  }
  const chain = app.use(practiceChain);
  chain.running = running;
  void running.ended.then(() => {
    chain.running = null;
  });
}
