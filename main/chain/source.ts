import type { FeeEstimates } from '../../shared/api/node';
import type { QuorateError } from '../../shared/errors';
import type { Finding } from '../../shared/findings';
import type { MempoolLimits, WaitingTransaction } from '../bitcoin/spend/mempool';
import type { Wallet } from '../bitcoin/wallet';
import type { Task } from './task';
import type { Tip, WalletWatch, WatchedWallet } from './watch';

/** Soon, within half an hour, an hour, four hours and a day. */
export const FEE_TARGET_BLOCKS = [2, 3, 6, 24, 144];

export interface OpenOptions {
  signal?: AbortSignal;
  /** False for a caller that can do without chain data: no back-off, and a short time-out. */
  patient?: boolean;
}

export interface SignedTransaction {
  hex: string;
  txid: string;
  outputCount: number;
}

export interface UnspentOutput {
  sats: number;
  scriptHex: string;
  confirmations: number;
}

/** What only a full node can say of transactions that are not the wallet's. */
export interface MempoolAccess {
  limits(): Promise<MempoolLimits>;
  /** Those of `txids` that wait for a block, and all that are joined to them as parents or children, however remotely. */
  clusters(txids: readonly string[]): Promise<Map<string, WaitingTransaction>>;
  testAccept(hex: string): Promise<{ allowed: boolean; reason: string | null }>;
  /** Those of the outpoints that are unspent: in the chain alone, or as the mempool leaves them. */
  unspentOutputs(outpoints: readonly string[], view: { mempool: boolean }): Promise<Map<string, UnspentOutput>>;
}

export interface SourceFacts {
  /** From a source that may be any of several. */
  address?: string;
  software: string;
  /** Through the chain, from 0 to 1. */
  progress: number | null;
  pruneHeight: number | null;
  findings: Finding[];
}

/** Where chain data comes from. Open one for each piece of work. What a source cannot do, it leaves out. */
export interface ChainSource {
  /** As of opening. */
  readonly tip: Tip;
  readonly catchingUp: boolean;
  describe(): Promise<SourceFacts>;
  /** Always patient, however the source was opened. */
  watch(wallet: WatchedWallet, task: Task): Promise<WalletWatch>;
  /** For a wallet that was deleted. */
  forget?(wallet: Wallet): Promise<void>;
  /** A height from which a scan misses nothing that was mined after `time`, in seconds since 1970. */
  heightBefore(time: number): Promise<number>;
  fees(): Promise<FeeEstimates>;
  /** Resolves once the source has the transaction, whether from this call or an earlier one. */
  broadcast(transaction: SignedTransaction): Promise<void>;
  /** Reports that work with this source failed. Says whether to try again, with a source that is opened afresh. */
  setAside?(problem: QuorateError): boolean;
  readonly mempool?: MempoolAccess;
  /**
   * Those of the wallet's former transactions that have lost a coin to a confirmed one. The wallet cannot see that for
   * itself where the coin was a stranger's. A source that is unsure leaves the transaction out.
   */
  ruledOut?(wallet: Wallet, transactions: readonly { txid: string; inputs: readonly string[] }[]): Promise<Set<string>>;
}
