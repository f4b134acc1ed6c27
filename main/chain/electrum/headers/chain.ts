import { groupDigits } from '../../../../shared/amounts';
import { must, throwIfCancelled } from '../../../../shared/errors';
import type { Task } from '../../task';
import type { BlockId, Tip } from '../../watch';
import type { Client } from '../client';
import { serverError, Unproven } from '../errors';
import type { Anchors } from './anchors';
import { announcedTip, downloadHeaders } from './download';
import type { ChainRules } from './networks';
import { faultOf, type Header, MEDIAN_SPAN, medianTime, PERIOD, periodStart } from './rules';

/** A block this deep is taken as settled until a server shows a valid chain without it. */
const SETTLED_DEPTH = 100;
const REORG_STEP = 12;

function endsIn(headers: readonly Header[], { hash }: BlockId): boolean {
  const linked = headers.every((header, at) => at === 0 || header.previous === headers[at - 1]?.hash);
  return linked && headers.at(-1)?.hash === hash;
}

/**
 * One server's chain, as far as it has been checked. Headers after the newest anchor are checked by the consensus
 * rules, and older ones by the hashes that lead from them to an anchor.
 */
export class HeaderChain {
  /** From the start of a period to the tip. */
  private recent: Header[] = [];
  /** The height up to which `recent` rests on an anchor. */
  private anchored = 0;
  private readonly old = new Map<number, Header>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly rules: ChainRules,
    private readonly anchors: Anchors,
  ) {}

  /** Follows the server to its tip. */
  update(client: Client): Promise<Tip & { time: number }> {
    return this.inTurn(async () => {
      try {
        await this.catchUp(client);
      } catch (error) {
        // The server's chain may have changed between two of its answers.
        if (!(error instanceof Unproven)) throw error;
        await this.catchUp(client);
      }
      const { height, hash, time } = must(this.recent.at(-1));
      return { height, hash, time, medianTime: medianTime(this.recent) };
    });
  }

  /** Heights beyond the tip are left out. */
  headersAt(client: Client, heights: Iterable<number>, task: Task = {}): Promise<Map<number, Header>> {
    const wanted = new Set(heights);
    return this.inTurn(async () => {
      const base = must(this.recent[0]).height;
      const older = [...wanted].filter((height) => height < base).sort((a, b) => b - a);
      for (const [done, height] of older.entries()) {
        while (!this.old.has(height)) {
          throwIfCancelled(task.signal);
          task.progress?.({ message: 'Checking old blocks', fraction: done / older.length });
          for (const header of await this.walkBack(client, this.anchors.above(height))) {
            if (wanted.has(header.height)) this.old.set(header.height, header);
          }
        }
      }
      const found = [...wanted].flatMap((height) => this.recent[height - base] ?? this.old.get(height) ?? []);
      return new Map(found.map((header) => [header.height, header]));
    });
  }

  /** The hashes of those that are in it. Nothing under the checkpoint can have been reorganised. */
  async holds(client: Client, blocks: readonly BlockId[]): Promise<Set<string>> {
    const isSettled = ({ height }: BlockId): boolean => height < this.anchors.checkpoint.height;
    const heights = blocks.flatMap((block) => (isSettled(block) ? [] : block.height));
    const headers = await this.headersAt(client, heights);
    const held = blocks.filter((block) => isSettled(block) || headers.get(block.height)?.hash === block.hash);
    return new Set(held.map(({ hash }) => hash));
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.turn.then(work);
    this.turn = Promise.allSettled([done]);
    return done;
  }

  private async catchUp(client: Client): Promise<void> {
    const tip = await announcedTip(client);
    const last = this.recent.at(-1);
    if (last?.hash === tip.hash && last.height === tip.height) return;
    const { checkpoint } = this.anchors;
    if (tip.height < checkpoint.height) {
      throw serverError(
        client.server,
        'node-behind',
        `is only at block ${groupDigits(tip.height)}. Wait for it to catch up.`,
      );
    }
    const newest = this.anchors.newest();
    if ((await this.extend(client, tip)) || (await this.startFrom(client, newest, tip))) return this.settle();
    if (newest.height === checkpoint.height || !(await this.startFrom(client, checkpoint, tip))) {
      throw new Unproven(client.server, `follows a chain without Bitcoin's block ${groupDigits(checkpoint.height)}`);
    }
    this.anchors.dropAboveCheckpoint();
    return this.settle();
  }

  /** False if the server's chain does not branch from this one above its anchor. */
  private async extend(client: Client, tip: Header): Promise<boolean> {
    const [first, last] = [this.recent[0], this.recent.at(-1)];
    if (!first || !last || tip.height <= this.anchored) return false;
    for (let back = 0; ; back = Math.max(REORG_STEP, back * REORG_STEP)) {
      const shared = Math.max(this.anchored, Math.min(last.height, tip.height - 1) - back);
      const kept = this.recent.slice(0, shared - first.height + 1);
      const [next] = shared + 1 === tip.height ? [tip] : await downloadHeaders(client, shared + 1, shared + 1);
      if (next?.previous === must(kept.at(-1)).hash) {
        this.recent = await this.grown(client, kept, tip);
        return true;
      }
      if (shared === this.anchored) return false;
    }
  }

  /** False if the server's chain does not hold the anchor. */
  private async startFrom(client: Client, anchor: BlockId, tip: Header): Promise<boolean> {
    if (tip.height < anchor.height) return false;
    const base = await downloadHeaders(
      client,
      periodStart(Math.max(0, anchor.height - MEDIAN_SPAN + 1)),
      anchor.height,
    );
    if (!endsIn(base, anchor)) return false;
    this.recent = await this.grown(client, base, tip);
    this.anchored = anchor.height;
    this.old.clear();
    return true;
  }

  private async grown(client: Client, chain: Header[], tip: Header): Promise<Header[]> {
    for (let next = must(chain.at(-1)).height + 1; next <= tip.height; next = must(chain.at(-1)).height + 1) {
      const headers =
        next === tip.height ? [tip] : await downloadHeaders(client, next, Math.min(tip.height, next + PERIOD - 1));
      if (headers.length === 0) break;
      for (const header of headers) {
        const fault = faultOf(header, chain, this.rules, Date.now() / 1000);
        if (fault) throw new Unproven(client.server, `sent a block ${groupDigits(header.height)} that ${fault}`);
        chain.push(header);
      }
    }
    const last = must(chain.at(-1));
    if (last.hash === tip.hash && last.height === tip.height) return chain;
    throw new Unproven(client.server, 'named a latest block to which its headers do not lead');
  }

  /** Each anchor stands just far enough into its period that the next run need not download the one before. */
  private settle(): Promise<void> {
    const first = must(this.recent[0]);
    if (first.height > 0) this.anchors.add({ height: first.height - 1, hash: first.previous });
    for (let at = MEDIAN_SPAN - 1; at < this.recent.length - SETTLED_DEPTH; at += PERIOD) {
      if (first.height + at > PERIOD) this.anchors.add(must(this.recent[at]));
    }
    return this.anchors.save();
  }

  /** The anchor's period up to the anchor. The block before that becomes an anchor, so a long walk can resume. */
  private async walkBack(client: Client, anchor: BlockId): Promise<Header[]> {
    const headers = await downloadHeaders(client, periodStart(anchor.height), anchor.height);
    if (!endsIn(headers, anchor)) {
      throw new Unproven(client.server, `sent headers that do not lead to block ${groupDigits(anchor.height)}`);
    }
    const first = must(headers[0]);
    if (first.height > 0) this.anchors.add({ height: first.height - 1, hash: first.previous });
    await this.anchors.save();
    return headers;
  }
}
