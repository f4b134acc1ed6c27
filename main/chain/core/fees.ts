import { z } from 'zod';
import type { FeeEstimates } from '../../../shared/api/node';
import { FEE_TARGET_BLOCKS } from '../source';
import type { Connection } from './connection';
import { isRefusal } from './errors';
import { btcAsSats, readAnswer } from './replies';
import type { Command } from './transport';

const mempoolInfo = z.object({ mempoolminfee: btcAsSats, minrelaytxfee: btcAsSats, incrementalrelayfee: btcAsSats });
/** A node with too little data succeeds, and leaves out the rate. `blocks` is the target that it could answer for. */
const estimate = z.object({ feerate: btcAsSats.optional(), blocks: z.number() });

/** The minimums are the node's own, since releases differ tenfold; and no estimate is invented. */
export async function feeEstimates(node: Connection): Promise<FeeEstimates> {
  // The mode is named because the default changed in Core 28.
  const asks = FEE_TARGET_BLOCKS.map((blocks): Command => ['estimatesmartfee', blocks, 'economical']);
  const [info, ...answers] = await node.batch([['getmempoolinfo'], ...asks]);
  const mempool = readAnswer('getmempoolinfo', info, mempoolInfo);
  const minimumSatPerKvb = Math.max(mempool.mempoolminfee, mempool.minrelaytxfee);
  const rates = new Map<number, number>();
  for (const answer of answers) {
    // A node that relays no transactions has its estimator off.
    if (isRefusal(answer)) continue;
    const { feerate, blocks } = readAnswer('estimatesmartfee', answer, estimate);
    if (feerate) rates.set(blocks, Math.max(feerate, minimumSatPerKvb) / 1000);
  }
  return {
    estimates: [...rates].map(([blocks, feeRateSatPerVb]) => ({ blocks, feeRateSatPerVb })),
    minimumSatPerVb: minimumSatPerKvb / 1000,
    incrementalSatPerVb: mempool.incrementalrelayfee / 1000,
  };
}
