import { randomBytes } from 'node:crypto';
import { BRANCHES, type Branch, type Place } from '../../shared/policy';
import type { Wallet } from '../bitcoin/wallet';
import type { Task } from './task';

/** For each branch, the last index of a range that starts at 0; -1 for none. */
export type LastIndexes = Record<Branch, number>;

/** Change is accepted up to this far past the last index in use, so all of that must be found. */
export const LOOKAHEAD = 1000;

export interface BlockId {
  height: number;
  hash: string;
}

export interface Tip extends BlockId {
  medianTime: number;
}

/** Where the source says that a transaction is. */
export interface Sighting {
  txid: string;
  /** Null in the mempool. */
  block: BlockId | null;
  /** Puts parents before children: the place in the block, or the number of unconfirmed ancestors. */
  order: number;
  time: number;
  /** The outputs that the source takes to be ours. They only say how far to derive. */
  claimed: number[];
}

export interface Listing {
  tip: Tip;
  /** Whether the blocks of unlisted transactions are in doubt. If not, it holds only what came after the cursor. */
  whole: boolean;
  /** Confirmed transactions, and every one that is in the mempool. */
  sightings: Map<string, Sighting>;
  /** From a source that looks further as it lists. */
  searched?: LastIndexes;
}

/** A finished scan. */
export interface Coverage {
  /** New for each scan. One that a store has not seen may have found old transactions. */
  scanId: string;
  /** The first height that it saw. */
  from: number;
  /** The addresses that it looked for in every block. */
  searched: LastIndexes;
}

export interface ScanNeeds {
  /** The height of the wallet's birthday. */
  from: number;
  /** Where to look again if the search must widen: addresses beyond it may have been paid from here on. */
  widenFrom: number;
  /** A scan that the user asked for, even if it has been done before. */
  againFrom?: number;
}

export interface KnownTransaction extends Omit<Sighting, 'claimed'> {
  inputs: readonly string[];
  /** Ours. */
  outputs: readonly { vout: number; place: Place }[];
}

/** What a source is told of a wallet. A source that keeps nothing itself carries on from this. */
export interface WatchedWallet {
  wallet: Wallet;
  /** The first index of each branch that was never handed out or used. */
  next: Record<Branch, number>;
  /** How many unused addresses in a row the user wants searched; 0 leaves it to the source. */
  gap: number;
  /** As of the last sync. `coverage` is null when all must be searched again. */
  last: { tip: Tip; coverage: Coverage | null } | null;
  /** In hex, by index. The lists may go on beyond `upTo`. */
  scripts(upTo: LastIndexes): Promise<Record<Branch, readonly string[]>>;
  /** Has spare cores start on the scripts that the transactions of a listing will need. */
  expectScripts(upTo: LastIndexes): Promise<void>;
  /** The same map for as long as nothing in it changes. */
  transactions(): Promise<ReadonlyMap<string, KnownTransaction>>;
}

export interface OldCoin {
  txid: string;
  vout: number;
  scriptHex: string;
  sats: number;
  coinbase: boolean;
  block: BlockId;
  time: number;
}

export interface Spender extends Sighting {
  bytes: Buffer;
}

/** How a source that has pruned old blocks finds and follows the coins from them. */
export interface OldCoins {
  find(upTo: LastIndexes, belowHeight: number, task: Task): Promise<OldCoin[]>;
  mempoolSpenders(outpoints: readonly string[]): Promise<Spender[]>;
  /** Those of the outpoints that a block has spent, and the spenders in the blocks that remain from `fromHeight` on. */
  minedSpenders(outpoints: readonly string[], fromHeight: number): Promise<{ spent: string[]; spenders: Spender[] }>;
}

/** One source's view of one wallet, for one pass of a sync. */
export interface WalletWatch {
  /** How many addresses past the last one in use must have been searched. */
  readonly gap: number;
  /** The finished scan that listings would carry on from, if there is one. */
  coverage(): Promise<Coverage | null>;
  scan(needs: ScanNeeds, task: Task): Promise<Coverage>;
  /** `cursor` is the last sync's tip, or null after a new scan. `pending` was in the mempool then. */
  list(cursor: string | null, pending: readonly string[]): Promise<Listing>;
  /** How far the addresses of the last listing may lie. */
  reach(): Promise<LastIndexes>;
  /** In the same order. */
  bytesOf(sightings: readonly Sighting[]): Promise<Buffer[]>;
  /** The hashes of those that are still in the chain. */
  activeBlocks(blocks: readonly BlockId[]): Promise<Set<string>>;
  readonly oldCoins?: OldCoins;
}

export function perBranch<T>(of: (branch: Branch) => T): Record<Branch, T> {
  return { receive: of('receive'), change: of('change') };
}

export function isTooNarrow(searched: LastIndexes, next: Record<Branch, number>, gap: number): boolean {
  return BRANCHES.some((branch) => searched[branch] < next[branch] - 1 + gap);
}

/** What to search so that the gap holds for the next `slack` addresses too. */
export function withRoom(next: Record<Branch, number>, gap: number, slack: number): LastIndexes {
  return perBranch((branch) => next[branch] + gap + slack);
}

export function widerOf(a: LastIndexes, b: LastIndexes): LastIndexes {
  return perBranch((branch) => Math.max(a[branch], b[branch]));
}

export function newScanId(prefix = ''): string {
  return prefix + randomBytes(8).toString('hex');
}
