import { z } from 'zod';
import { QuorateError } from '../../../../shared/errors';
import type { Task } from '../../task';
import type { Listing, Sighting } from '../../watch';
import { type BlockHeader, blockHeaders, forkHeight } from '../blocks';
import type { Connection } from '../connection';
import { isRefusal, oddReply, RPC } from '../errors';
import { mempoolEntries } from '../mempool';
import { hash } from '../replies';
import { activityIn, minedActivity } from './activity';
import { checkFilters } from './readiness';

const MAX_TRIES = 10;

/** Searches from a height for a fixed set of scripts. Each look reads only the blocks that the last one has not. */
export class FilterSearch {
  /** Of the mempool's transactions, which may be gone by the time that they are asked for. */
  readonly bytes = new Map<string, Buffer>();
  private mined: Sighting[] = [];
  private reached: string | null = null;

  constructor(
    private readonly node: Connection,
    private readonly targets: string[],
    private readonly fromHeight: number,
  ) {}

  async look(task: Task): Promise<Omit<Listing, 'whole'>> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const tip = await this.tip();
      if (!(await this.readBlocks(tip, task))) continue;
      const waiting = await this.readMempool();
      // What was mined between the two readings would be in neither.
      if (!waiting || (await this.tip()).hash !== tip.hash) continue;
      return { tip, sightings: new Map([...this.mined, ...waiting].map((sighting) => [sighting.txid, sighting])) };
    }
    throw new QuorateError('node-busy', "The node's chain kept changing while it was read. Sync again.");
  }

  private async tip(): Promise<BlockHeader> {
    const [tip] = await blockHeaders(this.node, [await this.node.call('getbestblockhash', [], hash)]);
    if (!tip) throw oddReply('getbestblockhash');
    return tip;
  }

  /** False if a reorganisation got in the way. */
  private async readBlocks(tip: BlockHeader, task: Task): Promise<boolean> {
    const first = Math.max(this.fromHeight, this.reached ? (await forkHeight(this.node, this.reached)) + 1 : 0);
    const kept = this.mined.filter(({ block }) => block && block.height < first);
    let found: Sighting[] = [];
    if (first <= tip.height) {
      await checkFilters(this.node, tip.height);
      try {
        found = await minedActivity(this.node, this.targets, [first, tip.height], task);
      } catch (error) {
        if (isRefusal(error, RPC.badParameter, RPC.misc) && /main chain|_height/.test(error.reason)) return false;
        throw error;
      }
      if ((await forkHeight(this.node, tip.hash)) !== tip.height) return false;
    }
    [this.mined, this.reached] = [[...kept, ...found], tip.hash];
    return true;
  }

  /** Null if one left while it was read. */
  private async readMempool(): Promise<Sighting[] | null> {
    const sightings = await activityIn(this.node, this.targets, []);
    const txids = sightings.map(({ txid }) => txid);
    const entries = await mempoolEntries(this.node, txids);
    const calls = txids.map((txid) => [txid]);
    const hexes = await this.node.lookUp('getrawtransaction', calls, z.string());
    for (const [index, sighting] of sightings.entries()) {
      const [entry, hex] = [entries[index], hexes[index]];
      if (!entry || !hex) return null;
      sighting.order = entry.ancestorCount;
      this.bytes.set(sighting.txid, Buffer.from(hex, 'hex'));
    }
    return sightings;
  }
}
