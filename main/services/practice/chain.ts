import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { notePort, readText, stopNoted } from '../../chain/bitcoind/folder';
import { startRegtest } from '../../chain/bitcoind/process';
import type { Connection } from '../../chain/core/connection';
import type { App } from '../context';
import { practiceChain, practiceNode } from '../node/practice-node';

const HOUR_SECONDS = 3600;
const STOP_MS = 30_000;

function clockFile(app: App): string {
  return join(practiceChain(app).folder, 'clock');
}

/** A Quorate that was killed leaves its node running, and holding the folder. */
export function stopLeftover(app: App): Promise<void> {
  return stopNoted(practiceChain(app), STOP_MS);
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
  await writeFile(clockFile(app), String(medianTime), { mode: 0o600 });
  await node.call('setmocktime', [medianTime], z.unknown());
}

/** The node starts first, so that a failure leaves the user's own store as it was. */
export async function enterWithChain(app: App, program: string): Promise<void> {
  if (app.practice && app.use(practiceNode).running) return;
  await stopLeftover(app);
  const clock = Number(await readText(clockFile(app)));
  const args = ['-unsafesqlitesync', ...(isAhead(clock) ? [`-mocktime=${clock}`] : [])];
  const running = await startRegtest(program, practiceChain(app).folder, { args });
  try {
    await notePort(practiceChain(app), running.port);
    await app.enterPractice();
  } catch (error) {
    await running.stop();
    throw error;
  }
  const chain = app.use(practiceNode);
  chain.running = running;
  void running.ended.then(() => {
    chain.running = null;
  });
}
