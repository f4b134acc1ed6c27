import { z } from 'zod';
import { must, QuorateError } from '../../../../shared/errors';
import { pause, type Task } from '../../task';
import type { Sighting } from '../../watch';
import { blockHeaders } from '../blocks';
import type { Connection } from '../connection';
import { isRefusal, oddReply, RPC } from '../errors';
import { longCall, POLL_MS } from '../long-call';
import { count, hash, readAnswer } from '../replies';

const BLOCKS_AT_ONCE = 50;
const ACTIVITY_TIMEOUT_MS = 10 * 60_000;

const scanResult = z.object({ completed: z.boolean(), relevant_blocks: z.array(hash) });
const scanStatus = z.object({ current_height: z.number() }).nullable();
const activity = z.object({
  activity: z.array(
    z.discriminatedUnion('type', [
      z.object({ type: z.literal('receive'), txid: hash, vout: count, blockhash: hash.optional() }),
      z.object({ type: z.literal('spend'), spend_txid: hash, blockhash: hash.optional() }),
    ]),
  ),
});

/** The blocks whose filters match. Some hold nothing of ours. */
async function matchingBlocks(
  node: Connection,
  targets: string[],
  [first, last]: readonly [number, number],
  { signal, progress }: Task,
): Promise<string[]> {
  async function poll(line: Connection): Promise<void> {
    const status = await line.call('scanblocks', ['status'], scanStatus);
    if (!status) return;
    const fraction = Math.min(1, Math.max(0, (status.current_height - first) / (last - first + 1)));
    progress?.({ message: 'Scanning the chain', fraction });
  }
  for (;;) {
    const command = ['scanblocks', 'start', targets, first, last] as const;
    const answer = await longCall(node, { command, poll, abort: ['scanblocks', 'abort'], signal });
    // The node runs one such scan at a time.
    if (isRefusal(answer, RPC.badParameter) && /in progress/.test(answer.reason)) {
      await pause(POLL_MS, signal);
      continue;
    }
    const { completed, relevant_blocks } = readAnswer('scanblocks', answer, scanResult);
    if (completed) return relevant_blocks;
    throw new QuorateError('node-scan-stopped', 'The node stopped scanning. Sync again to start over.');
  }
}

/** In the blocks named, or with none, in the mempool. */
export async function activityIn(node: Connection, targets: string[], blocks: string[]): Promise<Sighting[]> {
  const parameters = [blocks, targets, blocks.length === 0];
  const reply = await node.call('getdescriptoractivity', parameters, activity, { timeoutMs: ACTIVITY_TIMEOUT_MS });
  const headers = await blockHeaders(node, blocks);
  const sightings = new Map<string, Sighting>();
  for (const event of reply.activity) {
    const txid = event.type === 'receive' ? event.txid : event.spend_txid;
    const header = event.blockhash === undefined ? undefined : headers[blocks.indexOf(event.blockhash)];
    if (event.blockhash !== undefined && !header) throw oddReply('getdescriptoractivity');
    if (!sightings.has(txid)) {
      const block = header ? { height: header.height, hash: header.hash } : null;
      // Events come in the order of their block.
      const time = header?.time ?? Math.floor(Date.now() / 1000);
      sightings.set(txid, { txid, block, order: sightings.size, time, claimed: [] });
    }
    if (event.type === 'receive') must(sightings.get(txid)).claimed.push(event.vout);
  }
  return [...sightings.values()];
}

export async function minedActivity(
  node: Connection,
  targets: string[],
  heights: readonly [first: number, last: number],
  task: Task,
): Promise<Sighting[]> {
  const blocks = await matchingBlocks(node, targets, heights, task);
  const lots: Sighting[][] = [];
  for (let start = 0; start < blocks.length; start += BLOCKS_AT_ONCE) {
    if (start > 0) task.progress?.({ message: 'Reading blocks', fraction: start / blocks.length });
    lots.push(await activityIn(node, targets, blocks.slice(start, start + BLOCKS_AT_ONCE)));
  }
  return lots.flat();
}
