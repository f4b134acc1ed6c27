import { formatFeeRate, toSatPerKvb } from '../../../../shared/amounts';
import { QuorateError } from '../../../../shared/errors';
import type { Minimums } from '../../../bitcoin/spend/admission';
import type { App } from '../../context';
import { knownFees } from '../../node/fees';

/** With no node to ask: the default of every release before 0.1 sat/vB, so any node takes what is built on it. */
const CAUTIOUS_SAT_PER_KVB = 1000;

export async function nodeMinimums(app: App): Promise<Minimums> {
  const fees = await knownFees(app);
  const rate = (satPerVb: number | undefined): number =>
    satPerVb === undefined ? CAUTIOUS_SAT_PER_KVB : Math.round(satPerVb * 1000);
  return { relaySatPerKvb: rate(fees?.minimumSatPerVb), incrementalSatPerKvb: rate(fees?.incrementalSatPerVb) };
}

/** Refuses a rate that the node would not relay, before anyone signs. With no node, no minimum is invented. */
export async function checkedRate(app: App, feeRateSatPerVb: number): Promise<number> {
  const satPerKvb = toSatPerKvb(feeRateSatPerVb);
  const minimumSatPerVb = (await knownFees(app))?.minimumSatPerVb ?? 0;
  if (satPerKvb >= Math.round(minimumSatPerVb * 1000)) return satPerKvb;
  throw new QuorateError(
    'fee-too-low',
    `Your node takes no transaction under ${formatFeeRate(minimumSatPerVb)}, and this one would pay ${formatFeeRate(feeRateSatPerVb)}. Raise the fee rate.`,
    { details: { minimumSatPerVb } },
  );
}
