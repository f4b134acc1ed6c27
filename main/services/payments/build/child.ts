import { formatFeeRate } from '../../../../shared/amounts';
import type { Review } from '../../../../shared/api/payments';
import { QuorateError } from '../../../../shared/errors';
import type { Finding } from '../../../../shared/findings';
import { ancestorShortfallSats } from '../../../bitcoin/spend/fees';
import { planSpend } from '../../../bitcoin/spend/spend';
import type { App } from '../../context';
import { feeRateOf } from '../standing';
import { draftPayment } from './assemble';
import { chosenCoins, withFreeCoins } from './funds';
import { checkedRate } from './rates';

const UNKNOWN_FEE: Finding = {
  code: 'parent-fee-unknown',
  severity: 'info',
  message:
    "Only a node of your own can say what the sender's transaction pays, so this one pays for both as if that were nothing.",
};

function notWaiting(txid: string): QuorateError {
  return new QuorateError(
    'not-in-mempool',
    `The transaction ${txid} is not waiting for a block. Sync the wallet to see where it stands.`,
  );
}

/** Child pays for parent: spends our outputs of a waiting transaction with a fee that lifts both to the rate. */
export async function payForParent(
  app: App,
  { wallet: walletRef, txid, feeRateSatPerVb }: { wallet: string; txid: string; feeRateSatPerVb: number },
): Promise<Review> {
  const satPerKvb = await checkedRate(app, feeRateSatPerVb);
  return draftPayment(app, walletRef, (funds) => {
    const parent = funds.mempool.get(txid);
    if (!parent || funds.chain.transactions.get(txid)?.height !== null) throw notWaiting(txid);
    const outputs = [...funds.chain.coins.values()].filter((coin) => coin.txid === txid);
    // One output is enough to tie the child to its parent, and the largest bears the fee best.
    const frozen = (outpoint: string): number => Number(funds.labels.frozen.has(outpoint));
    const [largest] = outputs.sort((a, b) => frozen(a.outpoint) - frozen(b.outpoint) || b.sats - a.sats);
    if (!largest) {
      throw new QuorateError(
        'no-child-output',
        'That transaction leaves this wallet no coin for a child to spend. Its sender can speed it up.',
      );
    }
    const required = chosenCoins(funds, [largest.outpoint]);
    const mempool = new Map(funds.mempool).set(txid, { ...parent, feeSats: parent.feeSats ?? 0 });
    if (ancestorShortfallSats(required, mempool, satPerKvb) === 0) {
      const paid = feeRateOf(parent) ?? feeRateSatPerVb;
      throw new QuorateError(
        'fee-too-low',
        `That transaction already pays ${formatFeeRate(paid)}. Choose a higher rate.`,
      );
    }
    const plan = withFreeCoins(funds, (free) => {
      const pool = free.filter((coin) => coin.height !== null);
      return planSpend(funds.wallet, { recipients: [], satPerKvb, required, pool, mempool }, funds.tip);
    });
    if (parent.feeSats === null) plan.findings.push(UNKNOWN_FEE);
    return { plan, origin: 'child', label: 'Speeding up a transaction' };
  });
}
