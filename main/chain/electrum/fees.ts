import { z } from 'zod';
import type { FeeEstimates } from '../../../shared/api/node';
import { FEE_TARGET_BLOCKS } from '../source';
import { Refused } from './errors';
import type { Session } from './session';

/** Nothing proves a rate, and the review measures fees against it. So a higher one is left for the user to enter. */
const MAX_BELIEVED_SAT_PER_VB = 1000;
/** What nodes asked of a replacement until 2025. Asking too much only costs a little. */
const USUAL_INCREMENT_SAT_PER_VB = 1;

/** From BTC per kvB. No estimate is -1. */
const rate = z.number().transform((btcPerKvb) => Math.round(btcPerKvb * 1e8) / 1000);
const least = rate.pipe(z.number().min(0).max(MAX_BELIEVED_SAT_PER_VB));
const mempoolInfo = z.object({ mempoolminfee: least, minrelaytxfee: least, incrementalrelayfee: least });

async function minimums({ client, protocol }: Session): Promise<Omit<FeeEstimates, 'estimates'>> {
  if (protocol.startsWith('1.6')) {
    const { mempoolminfee, minrelaytxfee, incrementalrelayfee } = await client.call(
      'mempool.get_info',
      [],
      mempoolInfo,
    );
    return { minimumSatPerVb: Math.max(mempoolminfee, minrelaytxfee), incrementalSatPerVb: incrementalrelayfee };
  }
  const minimumSatPerVb = await client.call('blockchain.relayfee', [], least);
  return { minimumSatPerVb, incrementalSatPerVb: USUAL_INCREMENT_SAT_PER_VB };
}

export async function feeEstimates(session: Session): Promise<FeeEstimates> {
  const calls = FEE_TARGET_BLOCKS.map((blocks) => [blocks]);
  const [floor, rates] = await Promise.all([
    minimums(session),
    session.client.tryMany('blockchain.estimatefee', calls, rate),
  ]);
  const estimates = FEE_TARGET_BLOCKS.flatMap((blocks, index) => {
    const found = rates[index] ?? 0;
    if (found instanceof Refused || found <= 0 || found > MAX_BELIEVED_SAT_PER_VB) return [];
    return { blocks, feeRateSatPerVb: Math.max(found, floor.minimumSatPerVb) };
  });
  return { estimates, ...floor };
}
