import type { Connection } from '../connection';
import { unspentOutputs } from '../mempool';
import { hash } from '../replies';

/** Nearly every transaction has an unspent output among its first few, if it has one at all. */
const PROBED_OUTPUTS = [0, 1, 2, 3];

/**
 * With no wallet and no index, a coin is known to be spent only if it is not among the unspent outputs while another
 * output of its transaction is. The caller knows that, as of the node's tip, the transactions are in no block.
 */
export async function outspentTransactions(
  node: Connection,
  transactions: readonly { txid: string; inputs: readonly string[] }[],
): Promise<Set<string>> {
  const siblingsOf = (outpoint: string): string[] => PROBED_OUTPUTS.map((vout) => `${outpoint.slice(0, 64)}:${vout}`);
  const asked = transactions.flatMap(({ inputs }) => inputs.flatMap((outpoint) => [outpoint, ...siblingsOf(outpoint)]));
  const unspent = await unspentOutputs(node, [...new Set(asked)], { mempool: false });
  // A new block may hold the transaction itself.
  if ((await node.call('getbestblockhash', [], hash)) !== node.info.hash) return new Set();
  const isSpent = (outpoint: string): boolean =>
    !unspent.has(outpoint) && siblingsOf(outpoint).some((other) => unspent.has(other));
  return new Set(transactions.flatMap(({ txid, inputs }) => (inputs.some(isSpent) ? txid : [])));
}
