import { existsSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { join } from 'node:path';
import type { OwnNodeView } from '../../../shared/api/node';
import { QuorateError } from '../../../shared/errors';
import { NETWORK_FACTS, type Network } from '../../../shared/networks';
import { plainText } from '../../../shared/text';
import { findBitcoind } from '../../chain/bitcoind/find';
import {
  endpointIn,
  isAnswering,
  type NodeFolder,
  notedEndpoint,
  notePort,
  stopCleanly,
  stopNoted,
} from '../../chain/bitcoind/folder';
import { type NodeProcess, startNode } from '../../chain/bitcoind/process';
import type { Endpoint } from '../../chain/core/endpoint';
import { readProxy } from '../../remote/route';
import type { App, Resource } from '../context';

/** Over a month of mainnet's blocks. */
const KEPT_BLOCKS_GB = 10;
const STOP_MS = 15 * 60_000;

/** The whole chain and its unspent outputs, as Bitcoin Core 31 reckons them. */
const SIZES_GB: Record<Network, { blocks: number; coins: number }> = {
  mainnet: { blocks: 856, coins: 14 },
  testnet: { blocks: 245, coins: 19 },
  testnet4: { blocks: 31, coins: 2 },
  signet: { blocks: 24, coins: 4 },
  regtest: { blocks: 0, coins: 0 },
};

interface OwnNode {
  at: NodeFolder;
  running: NodeProcess | null;
  /** Why it is not to start by itself: the user stopped it, or it failed. */
  halted: string | null;
  /** Starts and stops take turns. */
  turn: Promise<unknown>;
}

/** A node goes on while the store is locked, since its first download takes days. */
const ownNodes: Resource<Map<Network, OwnNode>> = {
  lifetime: 'app',
  open: () => new Map(),
  async close(nodes) {
    for (const node of nodes.values()) {
      await node.turn;
      if (node.running) await stopCleanly(node.at, node.running);
    }
  },
};

function ownNode(app: App): OwnNode {
  const { network } = app;
  const nodes = app.use(ownNodes);
  const at = { folder: join(app.home, 'node', network), network };
  const node = nodes.get(network) ?? { at, running: null, halted: null, turn: Promise.resolve() };
  nodes.set(network, node);
  return node;
}

function inTurn(node: OwnNode, work: () => Promise<void>): Promise<void> {
  const done = node.turn.then(work);
  node.turn = Promise.allSettled([done]);
  return done;
}

export async function describeOwnNode(app: App): Promise<OwnNodeView> {
  const { at, running } = ownNode(app);
  const { blocks, coins } = SIZES_GB[at.network];
  const { bavail, bsize } = await statfs(app.home);
  return {
    folder: at.folder,
    diskGb: coins + Math.min(blocks, KEPT_BLOCKS_GB) + 1,
    downloadGb: blocks,
    freeGb: Math.floor((bavail * bsize) / 1e9),
    begun: existsSync(join(at.folder, NETWORK_FACTS[at.network].coreFolder, 'chainstate')),
    installed: (await findBitcoind(app.host.env)) !== null,
    running: running !== null || (await isAnswering(at)),
  };
}

/** Resolves once the process has begun. The node then says for itself how far it is. */
export function startOwnNode(app: App, program: string, proxy: string | undefined): Promise<void> {
  const node = ownNode(app);
  return inTurn(node, async () => {
    node.halted = null;
    if (node.running || (await isAnswering(node.at))) return;
    const args = [
      `-prune=${KEPT_BLOCKS_GB * 1000}`,
      '-shrinkdebugfile',
      ...(proxy?.trim() ? [`-proxy=${readProxy(proxy)}`] : []),
    ];
    const running = await startNode(program, { ...node.at, args });
    node.running = running;
    void running.ended.then((complaint) => {
      node.running = null;
      node.halted ??= complaint ? `It said: ${plainText(complaint)}` : '';
      app.emit({ type: 'changed', topic: 'node' });
    });
    await notePort(node.at, running.port);
  });
}

export function stopOwnNode(app: App): Promise<void> {
  const node = ownNode(app);
  return inTurn(node, () => {
    node.halted = '';
    return node.running ? stopCleanly(node.at, node.running) : stopNoted(node.at, STOP_MS);
  });
}

/** A window starts the node as it needs it. A command would end before the node had caught up, so it only looks. */
export async function ownNodeEndpoint(
  app: App,
  proxy: string | undefined,
): Promise<{ endpoint: Endpoint; ours: boolean }> {
  const node = ownNode(app);
  const inWindow = app.host.shell !== 'cli';
  const program = inWindow && !node.running && node.halted === null && (await findBitcoind(app.host.env));
  if (program) await startOwnNode(app, program, proxy);
  const endpoint = node.running ? endpointIn(node.at, node.running.port) : await notedEndpoint(node.at);
  if (endpoint) return { endpoint, ours: node.running !== null };
  const advice = inWindow ? 'Start it on the node’s screen.' : 'Open the window, or keep "quorate node run" going.';
  throw new QuorateError(
    'node-stopped',
    ['The node that Quorate runs for you is stopped.', node.halted, advice].filter(Boolean).join(' '),
  );
}
