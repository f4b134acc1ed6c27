import type { Review } from '../../../shared/api/payments';
import { QuorateError } from '../../../shared/errors';
import type { SpendCoin } from '../../bitcoin/spend/coin';
import { candidatePaths, recoveryOf } from '../../bitcoin/spend/paths';
import type { Plan } from '../../bitcoin/spend/plan';
import { planSpend } from '../../bitcoin/spend/spend';
import { hasLock } from '../../bitcoin/transaction/locks';
import type { App } from '../app';
import { draftPayment } from './draft';
import { chosenCoins, type Funds, freeCoins, withFreeCoins } from './funds';
import { checkedRate } from './rates';

type Coins = Record<'required' | 'pool', readonly SpendCoin[]>;

/** A sweep to the wallet itself, whose one output is then change. */
function planGathering({ wallet, mempool, tip }: Funds, coins: Coins, satPerKvb: number, pathIndex?: number): Plan {
  const recipients = [{ script: wallet.scriptAt({ branch: 'change', index: 0 }), sats: 'max' as const }];
  const plan = planSpend(wallet, { ...coins, recipients, satPerKvb, mempool }, tip, pathIndex);
  return { ...plan, payments: [], changeSats: plan.payments[0]?.sats ?? 0 };
}

export async function consolidate(
  app: App,
  input: { wallet: string; feeRateSatPerVb: number; coins?: string[] | undefined; pathIndex?: number | undefined },
): Promise<Review> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  return draftPayment(app, input.wallet, (funds) => {
    const gather = (coins: Coins): Plan => planGathering(funds, coins, satPerKvb, input.pathIndex);
    const plan = input.coins?.length
      ? gather({ required: chosenCoins(funds, input.coins), pool: [] })
      : withFreeCoins(funds, (pool) => gather({ required: [], pool }));
    return { plan, origin: 'built', label: 'Consolidation' };
  });
}

export async function refresh(app: App, input: { wallet: string; feeRateSatPerVb: number }): Promise<Review> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  return draftPayment(app, input.wallet, (funds) => {
    const { wallet, tip } = funds;
    const pool = freeCoins(funds).filter((coin) => recoveryOf(wallet, coin, tip)?.due);
    if (pool.length === 0) {
      throw new QuorateError(
        'nothing-to-refresh',
        'No coin is due for a refresh, other than any that are frozen or held by a pending payment.',
      );
    }
    // It is the owners who refresh, even where the heirs' path has opened and is cheaper.
    const owners = candidatePaths(wallet).find((path) => !hasLock(path));
    return {
      plan: planGathering(funds, { required: [], pool }, satPerKvb, owners?.index),
      origin: 'built',
      label: 'Refresh',
    };
  });
}
