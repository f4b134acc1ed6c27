import { formatFeeRate } from '../../../../shared/amounts';
import type { Review } from '../../../../shared/api/payments';
import { QuorateError } from '../../../../shared/errors';
import { ancestorShortfallSats, feeSatsFor, type Unconfirmed } from '../../../bitcoin/spend/fees';
import { planSpend } from '../../../bitcoin/spend/spend';
import { mempoolEntry } from '../../../chain/core/mempool';
import type { App, Call } from '../../context';
import { connectNode } from '../../node/connection';
import { chainState } from '../../sync/state';
import { openWallet } from '../../wallets/record';
import { draftPayment } from './draft';
import { chosenCoins, withFreeCoins } from './funds';
import { checkedRate } from './rates';

function notWaiting(txid: string): QuorateError {
  return new QuorateError(
    'not-in-mempool',
    `The transaction ${txid} is not waiting for a block. Sync the wallet to see where it stands.`,
  );
}

/** Only the node knows the fee of someone else's transaction, and what waits behind it. */
async function askNode(app: App, txid: string, satPerKvb: number, { signal }: Call): Promise<Unconfirmed> {
  const entry = await mempoolEntry(await connectNode(app, { signal }), txid);
  if (!entry) throw notWaiting(txid);
  const alone = { vsize: entry.vsize, feeSats: entry.feeSats, parents: [] };
  const family = { vsize: entry.ancestorVsize, feeSats: entry.ancestorFeeSats, parents: [] };
  // Ancestors that pay more than the rate are mined first, and leave the parent no better off.
  const lack = ({ vsize, feeSats }: typeof alone): number => feeSatsFor(vsize, satPerKvb) - feeSats;
  return lack(family) > lack(alone) ? family : alone;
}

/** Child pays for parent: spends our outputs of a waiting transaction with a fee that lifts both to the rate. */
export async function payForParent(
  app: App,
  { wallet: walletRef, txid, feeRateSatPerVb }: { wallet: string; txid: string; feeRateSatPerVb: number },
  call: Call,
): Promise<Review> {
  const satPerKvb = await checkedRate(app, feeRateSatPerVb);
  const { record } = await openWallet(app, walletRef);
  const known = (await chainState(app, record.id)).transactions.get(txid);
  if (known?.height !== null) throw notWaiting(txid);
  const parent = known.feeSats === null ? await askNode(app, txid, satPerKvb, call) : undefined;

  return draftPayment(app, record.id, (funds) => {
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
    const mempool = parent ? new Map(funds.mempool).set(txid, parent) : funds.mempool;
    if (ancestorShortfallSats(required, mempool, satPerKvb) === 0) {
      const entry = mempool.get(txid);
      const paid = entry?.feeSats ? Math.floor((entry.feeSats * 100) / entry.vsize) / 100 : feeRateSatPerVb;
      throw new QuorateError(
        'fee-too-low',
        `That transaction already pays ${formatFeeRate(paid)}. Choose a higher rate.`,
      );
    }
    const plan = withFreeCoins(funds, (free) => {
      const pool = free.filter((coin) => coin.height !== null);
      return planSpend(funds.wallet, { recipients: [], satPerKvb, required, pool, mempool }, funds.tip);
    });
    return { plan, origin: 'child', label: 'Speeding up a transaction' };
  });
}
