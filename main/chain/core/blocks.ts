import { z } from 'zod';
import type { BlockId } from '../watch';
import type { Connection } from './connection';
import { oddReply } from './errors';
import { count, hash } from './replies';

export interface BlockHeader {
  hash: string;
  height: number;
  time: number;
  medianTime: number;
  /** False once a reorganisation has left it behind. */
  active: boolean;
}

/** How far a block's time, or this computer's clock, may be off. Bitcoin Core allows the same. */
const TIME_SLACK_SECONDS = 2 * 60 * 60;

const MEDIAN_SPAN = 11;

const header = z.object({ hash, height: count, time: count, mediantime: count, confirmations: z.number() }).transform(
  ({ mediantime, confirmations, ...rest }): BlockHeader => ({
    ...rest,
    medianTime: mediantime,
    active: confirmations > 0,
  }),
);

/** Null for each that the node has never heard of. A pruned node keeps every header. */
export function blockHeaders(node: Connection, hashes: readonly string[]): Promise<(BlockHeader | null)[]> {
  return node.lookUp(
    'getblockheader',
    hashes.map((blockHash) => [blockHash]),
    header,
  );
}

export async function headerAt(node: Connection, height: number): Promise<BlockHeader> {
  const [found] = await blockHeaders(node, [await node.call('getblockhash', [height], hash)]);
  if (!found) throw oddReply('getblockheader');
  return found;
}

/** A height from which a scan misses nothing that was mined after `time`. Median times never go back. */
export async function heightBefore(node: Connection, time: number): Promise<number> {
  const target = time - TIME_SLACK_SECONDS;
  let [low, high] = [0, node.info.height];
  // Most dates are of wallets made lately, so the search starts at the tip.
  for (let stride = 16; low < high; stride *= 8) {
    const probe = Math.max(high - stride, Math.floor((low + high) / 2));
    if ((await headerAt(node, probe)).medianTime >= target) high = probe;
    else low = probe + 1;
  }
  // A median lags by six blocks, however long they took.
  return Math.max(0, low - MEDIAN_SPAN);
}

export async function activeBlocks(node: Connection, blocks: readonly BlockId[]): Promise<Set<string>> {
  const headers = await blockHeaders(node, [...new Set(blocks.map((block) => block.hash))]);
  return new Set(headers.flatMap((found) => (found?.active ? found.hash : [])));
}

const link = z.object({ height: count, confirmations: z.number(), previousblockhash: hash.optional() });

/** The height of the block itself, or of its last ancestor that is still in the chain; -1 if the node knows none. */
export async function forkHeight(node: Connection, blockHash: string): Promise<number> {
  for (let at: string | undefined = blockHash; at; ) {
    const [found]: (z.infer<typeof link> | null)[] = await node.lookUp('getblockheader', [[at]], link);
    if (found && found.confirmations > 0) return found.height;
    at = found?.previousblockhash;
  }
  return -1;
}
