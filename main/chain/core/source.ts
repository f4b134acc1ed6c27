import type { ChainSource } from '../source';
import { heightBefore } from './blocks';
import { broadcast, testAccept } from './broadcast';
import type { Connection } from './connection';
import { describeNode } from './describe';
import { feeEstimates } from './fees';
import { outspentTransactions } from './filters/conflicts';
import { watchByFilters } from './filters/watch';
import { mempoolClusters, mempoolLimits, unspentOutputs } from './mempool';
import { hasWalletFeature } from './wallets';
import { conflictedTransactions } from './watch/conflicts';
import { unloadWatchWallet } from './watch/wallet';
import { watchByWallet } from './watch/watch';

export function coreSource(node: Connection): ChainSource {
  const { height, hash, medianTime, catchingUp } = node.info;
  return {
    tip: { height, hash, medianTime },
    catchingUp,
    describe: () => describeNode(node),
    async watch(wallet, task) {
      const patient = node.with({ patient: true });
      return ((await hasWalletFeature(patient)) ? watchByWallet : watchByFilters)(patient, wallet, task);
    },
    async forget(wallet) {
      if (await hasWalletFeature(node)) await unloadWatchWallet(node, wallet);
    },
    heightBefore: (time) => heightBefore(node.with({ patient: true }), time),
    fees: () => feeEstimates(node),
    broadcast: (transaction) => broadcast(node, transaction),
    mempool: {
      limits: () => mempoolLimits(node),
      clusters: (txids) => mempoolClusters(node, txids),
      testAccept: (hex) => testAccept(node, hex),
      unspentOutputs: (outpoints, view) => unspentOutputs(node, outpoints, view),
    },
    async ruledOut(wallet, transactions) {
      if (!(await hasWalletFeature(node))) return outspentTransactions(node, transactions);
      const txids = transactions.map(({ txid }) => txid);
      return conflictedTransactions(node, wallet, txids);
    },
  };
}
