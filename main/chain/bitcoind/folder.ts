import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { systemCode } from '../../../shared/errors';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';
import { Connection } from '../core/connection';
import { type Endpoint, endpointOf } from '../core/endpoint';
import { isNodeProblem } from '../errors';
import { pause } from '../task';
import { cookieIn, type NodeProcess } from './process';

/** The folder of a node that Quorate starts. By it, any process finds the node, even one that a crash left running. */
export interface NodeFolder {
  folder: string;
  network: Network;
}

const PORT_FILE = 'rpc-port';

/** Empty if there is no such file. */
export async function readText(...path: string[]): Promise<string> {
  try {
    return await readFile(join(...path), 'utf8');
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return '';
    throw error;
  }
}

export function notePort({ folder }: NodeFolder, port: number): Promise<void> {
  return writeFile(join(folder, PORT_FILE), String(port), { mode: 0o600 });
}

export function endpointIn({ folder, network }: NodeFolder, port: number): Endpoint {
  return endpointOf({ port, cookiePath: cookieIn(folder, network) }, network, {});
}

/** Null unless a node runs there, or ended without tidying up. */
export async function notedEndpoint(at: NodeFolder): Promise<Endpoint | null> {
  const port = Number(await readText(at.folder, PORT_FILE));
  return port && (await readText(cookieIn(at.folder, at.network))) ? endpointIn(at, port) : null;
}

/** Whether a node that knows the folder's cookie answers. */
export async function isAnswering(at: NodeFolder): Promise<boolean> {
  const endpoint = await notedEndpoint(at);
  try {
    return endpoint !== null && Boolean(await Connection.open(endpoint, { patient: false }));
  } catch (error) {
    if (!isNodeProblem(error)) throw error;
    return ['node-starting', 'node-busy', 'node-timeout'].includes(error.code);
  }
}

/** Says whether the node was there to be asked. */
async function askToStop(endpoint: Endpoint): Promise<boolean> {
  try {
    await (await Connection.open(endpoint, { patient: false })).call('stop', [], z.unknown());
    return true;
  } catch (error) {
    if (isNodeProblem(error)) return false;
    throw error;
  }
}

/** It is asked first: on Windows a signal kills outright, and the blocks not yet written would be lost. */
export async function stopCleanly(at: NodeFolder, running: NodeProcess): Promise<void> {
  await running.stop({ asked: await askToStop(endpointIn(at, running.port)) });
}

/** Stops a node that another process started, and waits for it to remove its pid file, which it does last. */
export async function stopNoted(at: NodeFolder, patienceMs: number): Promise<void> {
  const endpoint = await notedEndpoint(at);
  if (!endpoint || !(await askToStop(endpoint))) return;
  const pidFile = join(at.folder, NETWORK_FACTS[at.network].coreFolder, 'bitcoind.pid');
  for (const end = Date.now() + patienceMs; Date.now() < end && (await readText(pidFile)); ) await pause(100);
  await pause(200);
}
