import { z } from 'zod';
import { must } from '../../../shared/errors';
import { sha256, toHex } from '../../bitcoin/hash';
import { type Client, hash, type ManyOptions } from './client';
import { Unproven } from './errors';

/** At 0 or below, a transaction is in the mempool. */
export type History = { txid: string; height: number }[];
export type CheckedHistories = Map<string, { status: string; history: History }>;

const status = hash.nullable();
const notice = z.tuple([hash, status]);
export const historySchema = z.array(
  z
    .object({ tx_hash: hash, height: z.number().int().min(-1) })
    .transform(({ tx_hash, height }) => ({ txid: tx_hash, height })),
);

export function scriptHashOf(script: Uint8Array): string {
  return toHex(sha256(script).reverse());
}

export function statusOf(history: History): string | null {
  if (history.length === 0) return null;
  return toHex(sha256(Buffer.from(history.map(({ txid, height }) => `${txid}:${height}:`).join(''))));
}

/** One connection's subscriptions. The server reports each change, so a quiet script is never asked about again. */
export class Histories {
  private readonly statuses = new Map<string, string | null>();
  /** Asked for, and not yet taken from the answer. A notice that overtakes it is the newer. */
  private readonly asking = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly checked: CheckedHistories,
  ) {
    client.onNotice = (method, parameters) => {
      if (method !== 'blockchain.scripthash.subscribe') return;
      const [scriptHash, changed] = notice.parse(parameters);
      if (this.asking.delete(scriptHash) || this.statuses.has(scriptHash)) this.statuses.set(scriptHash, changed);
    };
  }

  /** Null for a script that was never used. */
  status(scriptHash: string): string | null {
    return this.statuses.get(scriptHash) ?? null;
  }

  subscribe(scriptHashes: readonly string[], options: ManyOptions): Promise<void> {
    return this.refresh(
      scriptHashes.filter((scriptHash) => !this.statuses.has(scriptHash)),
      options,
    );
  }

  /** Subscribing again gives the present status. */
  async refresh(scriptHashes: readonly string[], options: ManyOptions): Promise<void> {
    for (const scriptHash of scriptHashes) this.asking.add(scriptHash);
    const calls = scriptHashes.map((scriptHash) => [scriptHash]);
    const answers = await this.client.callMany('blockchain.scripthash.subscribe', calls, status, options);
    for (const [index, scriptHash] of scriptHashes.entries()) {
      if (this.asking.delete(scriptHash)) this.statuses.set(scriptHash, answers[index] ?? null);
    }
  }

  /** Of scripts that are subscribed to, each checked against its status. */
  async read(scriptHashes: readonly string[], options: ManyOptions): Promise<Map<string, History>> {
    const changed = scriptHashes.filter(
      (scriptHash) => this.checked.get(scriptHash)?.status !== this.status(scriptHash),
    );
    const calls = changed.map((scriptHash) => [scriptHash]);
    const answers = await this.client.callMany('blockchain.scripthash.get_history', calls, historySchema, options);
    for (const [index, history] of answers.entries()) {
      this.checked.set(must(changed[index]), { status: statusOf(history) ?? '', history });
    }
    return new Map(
      scriptHashes.map((scriptHash) => {
        const found = this.checked.get(scriptHash);
        if (found?.status === (this.status(scriptHash) ?? '')) return [scriptHash, found.history];
        throw new Unproven(this.client.server, "gave an address's history that does not match its status", true);
      }),
    );
  }
}
