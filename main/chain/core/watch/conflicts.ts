import { z } from 'zod';
import type { Wallet } from '../../../bitcoin/wallet';
import type { Connection } from '../connection';
import { openWatchWallet } from './wallet';

const depth = z.object({ confirmations: z.number() });

/** The node's wallet counts confirmations below zero once any mined transaction, ours or not, has taken a coin of one. */
export async function conflictedTransactions(
  node: Connection,
  wallet: Wallet,
  txids: readonly string[],
): Promise<Set<string>> {
  const watch = await openWatchWallet(node, wallet, {});
  const calls = txids.map((txid) => [txid]);
  const found = await watch.lookUp('gettransaction', calls, depth);
  return new Set(txids.filter((_, index) => (found[index]?.confirmations ?? 0) < 0));
}
