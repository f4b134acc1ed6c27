import { must } from '../../../../shared/errors';
import type { BlockId } from '../../watch';
import type { ChainRules } from './networks';

/** Keeps checked blocks between runs, so that the chain is downloaded once. */
export interface AnchorStore {
  load(): Promise<BlockId[]>;
  save(anchors: BlockId[]): Promise<void>;
}

/** Blocks that need no more proof: the built-in checkpoints, and deep ones that were checked from those. */
export class Anchors {
  readonly checkpoint: BlockId;
  private readonly hashes: Map<number, string>;
  private unsaved = false;

  private constructor(
    rules: ChainRules,
    learned: BlockId[],
    private readonly store: AnchorStore,
  ) {
    const [height, hash] = must(rules.checkpoints.at(-1));
    this.checkpoint = { height, hash };
    this.hashes = new Map([...learned.map((block) => [block.height, block.hash] as const), ...rules.checkpoints]);
  }

  static async load(rules: ChainRules, store: AnchorStore): Promise<Anchors> {
    return new Anchors(rules, await store.load(), store);
  }

  newest(): BlockId {
    return this.at(Math.max(...this.hashes.keys()));
  }

  /** The lowest from `height` up. */
  above(height: number): BlockId {
    return this.at(Math.min(...[...this.hashes.keys()].filter((anchored) => anchored >= height)));
  }

  add({ height, hash }: BlockId): void {
    this.unsaved ||= this.hashes.get(height) !== hash;
    this.hashes.set(height, hash);
  }

  dropAboveCheckpoint(): void {
    for (const height of this.hashes.keys()) {
      if (height > this.checkpoint.height) this.unsaved = this.hashes.delete(height);
    }
  }

  async save(): Promise<void> {
    if (!this.unsaved) return;
    this.unsaved = false;
    await this.store.save([...this.hashes].map(([height, hash]) => ({ height, hash })));
  }

  private at(height: number): BlockId {
    return { height, hash: must(this.hashes.get(height), 'an anchor') };
  }
}
