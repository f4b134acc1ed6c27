import { z } from 'zod';
import { pause, type Task } from '../task';
import type { Connection } from './connection';
import { isRefusal, RPC } from './errors';
import { longCall, POLL_MS } from './long-call';

/** Ten minutes of another process loading the same wallet. */
const MAX_WAITS = 1200;

export function loadedWallets(node: Connection): Promise<string[]> {
  return node.call('listwallets', [], z.array(z.string()));
}

export async function hasWalletFeature(node: Connection): Promise<boolean> {
  const [answer] = await node.batch([['listwallets']]);
  return !isRefusal(answer, RPC.noMethod);
}

/** Loading scans the blocks that a wallet missed, which can take long. */
function load(node: Connection, name: string, { signal, progress }: Task): Promise<unknown> {
  return longCall(node, {
    command: ['loadwallet', name, true],
    signal,
    async poll(line) {
      progress?.({ message: 'Waiting for the node to load the wallet' });
      await loadedWallets(line);
    },
  });
}

/** Loads a descriptor wallet of the node's, making it if it is missing. Either way it loads itself after a restart. */
export async function loadOrCreate(
  node: Connection,
  name: string,
  kind: 'watch-only' | 'with-keys',
  task: Task,
): Promise<void> {
  const watchOnly = kind === 'watch-only';
  for (let waits = 0; ; waits++) {
    let answer = await load(node, name, task);
    if (isRefusal(answer, RPC.noWallet)) {
      [answer] = await node.batch([['createwallet', name, watchOnly, watchOnly, '', false, true, true]]);
    }
    if (!isRefusal(answer)) return;
    // Another Quorate is making or loading it at this moment. It cannot be called until it is listed.
    const racing = answer.rpcCode === RPC.alreadyLoaded || /already (load|exist)|exclusive lock/i.test(answer.reason);
    if (!racing || waits === MAX_WAITS) throw answer;
    if ((await loadedWallets(node)).includes(name)) return;
    await pause(POLL_MS, task.signal);
  }
}
