import { z } from 'zod';
import { hasCode, must } from '../../../../shared/errors';
import { splitBlock } from '../../../bitcoin/transaction/block';
import type { Listing, Sighting } from '../../watch';
import type { Connection } from '../connection';
import { isRefusal, oddReply, RPC } from '../errors';
import { count, hash, readAnswer } from '../replies';

/** Fewer are asked for one by one, which also limits how many blocks one answer can hold. */
const LEAST_IN_A_BLOCK = 25;
/** The node's wallet spends as long describing one transaction as it takes to send and skip this many in a block. */
const OTHERS_FOR_EACH = 10;

/** Of the largest standard size, these still fit one answer. */
const SINGLES_AT_ONCE = 250;

const withHex = z.object({ hex: z.string() });

function groupByBlock(sightings: Iterable<Sighting>): [string, Sighting[]][] {
  const byBlock = new Map<string, Sighting[]>();
  for (const sighting of sightings) {
    if (sighting.block && !byBlock.get(sighting.block.hash)?.push(sighting))
      byBlock.set(sighting.block.hash, [sighting]);
  }
  return [...byBlock].filter(([, wanted]) => wanted.length >= LEAST_IN_A_BLOCK);
}

/** How many transactions each block has, for those that hold many of a listing's. */
export async function crowdedBlocks(watch: Connection, { sightings }: Listing): Promise<Map<string, number>> {
  const calls = groupByBlock(sightings.values()).map(([block]) => [block]);
  const headers = await watch.lookUp('getblockheader', calls, z.object({ hash, nTx: count }));
  return new Map(headers.flatMap((header) => (header ? [[header.hash, header.nTx]] : [])));
}

/** Copies, so that no block is kept. Leaves out those of a block that the node has pruned, or may not give. */
async function fromBlocks(watch: Connection, blocks: [string, Sighting[]][]): Promise<Map<Sighting, Buffer>> {
  const found = new Map<Sighting, Buffer>();
  const answers = await watch.batch(blocks.map(([block]) => ['getblock', block, 0])).catch((error: unknown) => {
    if (hasCode(error, 'node-forbidden')) return [];
    throw error;
  });
  for (const [at, answer] of answers.entries()) {
    if (isRefusal(answer, RPC.misc)) continue;
    const bytes = Buffer.from(readAnswer('getblock', answer, z.string()), 'hex');
    try {
      const transactions = splitBlock(bytes);
      for (const sighting of must(blocks[at])[1]) found.set(sighting, Buffer.from(must(transactions[sighting.order])));
    } catch (cause) {
      throw oddReply('getblock', cause);
    }
  }
  return found;
}

/** In the same order, and unchecked. The node's wallet has each one, with no transaction index and no block. */
export async function walletTransactions(
  watch: Connection,
  sightings: readonly Sighting[],
  crowded: ReadonlyMap<string, number>,
): Promise<Buffer[]> {
  const quickerWhole = groupByBlock(sightings).filter(
    ([block, wanted]) => (crowded.get(block) ?? Infinity) <= wanted.length * OTHERS_FOR_EACH,
  );
  const found = await fromBlocks(watch, quickerWhole);
  const others = sightings.filter((sighting) => !found.has(sighting));
  for (let start = 0; start < others.length; start += SINGLES_AT_ONCE) {
    const lot = others.slice(start, start + SINGLES_AT_ONCE);
    for (const [at, answer] of (await watch.batch(lot.map(({ txid }) => ['gettransaction', txid]))).entries()) {
      found.set(must(lot[at]), Buffer.from(readAnswer('gettransaction', answer, withHex).hex, 'hex'));
    }
  }
  return sightings.map((sighting) => must(found.get(sighting)));
}
