import type { ChainSource } from '../source';
import { broadcast, testAccept } from './broadcast';
import type { Connection } from './connection';
import { feeEstimates } from './fees';
import { mempoolClusters, mempoolLimits, unspentOutputs } from './mempool';
import { conflictedTransactions } from './watch/conflicts';

export function coreSource(node: Connection): ChainSource {
  const { height, hash, medianTime, catchingUp } = node.info;
  return {
    tip: { height, hash, medianTime },
    catchingUp,
    fees: () => feeEstimates(node),
    broadcast: (transaction) => broadcast(node, transaction),
    mempool: {
      limits: () => mempoolLimits(node),
      clusters: (txids) => mempoolClusters(node, txids),
      testAccept: (hex) => testAccept(node, hex),
      unspentOutputs: (outpoints, view) => unspentOutputs(node, outpoints, view),
    },
    ruledOut: (wallet, transactions) =>
      conflictedTransactions(
        node,
        wallet,
        transactions.map(({ txid }) => txid),
      ),
  };
}
