import { groupDigits } from '../../../../shared/amounts';
import type { Review } from '../../../../shared/api/payments';
import type { Batch } from '../../../../shared/api/spend';
import { hasCode, QuorateError } from '../../../../shared/errors';
import type { Finding } from '../../../../shared/findings';
import type { SpendCoin } from '../../../bitcoin/spend/coin';
import { candidatePaths, recoveryOf } from '../../../bitcoin/spend/paths';
import type { Plan } from '../../../bitcoin/spend/plan';
import { planSpend } from '../../../bitcoin/spend/spend';
import { hasLock } from '../../../bitcoin/transaction/locks';
import type { App } from '../../context';
import type { Coin } from '../../sync/state';
import { type Draft, draftPayment } from './assemble';
import { byAddress, draftBatch, leftOver, planGroups } from './batch';
import { chosenCoins, type Funds, freeCoins, setAside, withFreeCoins } from './funds';
import { checkedRate } from './rates';

type Coins = Record<'required' | 'pool', readonly SpendCoin[]>;

/** A sweep to the wallet itself, whose one output is then change. */
function planGathering({ wallet, mempool, tip }: Funds, coins: Coins, satPerKvb: number, pathIndex?: number): Plan {
  const recipients = [{ script: wallet.scriptAt({ branch: 'change', index: 0 }), sats: 'max' as const }];
  const plan = planSpend(wallet, { ...coins, recipients, satPerKvb, mempool }, tip, pathIndex);
  return { ...plan, payments: [], changeSats: plan.payments[0]?.sats ?? 0 };
}

/** Gathers the oldest coins when not all fit in one transaction: nobody could tick hundreds of them one by one. */
function planRound(funds: Funds, pool: readonly SpendCoin[], satPerKvb: number, pathIndex?: number): Plan {
  const gather = (coins: readonly SpendCoin[]): Plan =>
    planGathering(funds, { required: [], pool: coins }, satPerKvb, pathIndex);
  try {
    return gather(pool);
  } catch (error) {
    if (!hasCode(error, 'too-large') || !error.details?.coinsThatFit) throw error;
    // The count leaves out the smallest coins, which cost more than they bring.
    const worthwhile = [...pool].sort((a, b) => b.sats - a.sats).slice(0, Number(error.details.coinCount));
    const heightOf = (coin: SpendCoin): number => coin.height ?? funds.tip.height + 1;
    const plan = gather(
      worthwhile.sort((a, b) => heightOf(a) - heightOf(b)).slice(0, Number(error.details.coinsThatFit)),
    );
    const message =
      `Only ${groupDigits(plan.coins.length)} of the ${groupDigits(worthwhile.length)} coins fit in one transaction, ` +
      'so this takes the oldest. Do the same again for the rest.';
    return { ...plan, findings: [...plan.findings, { code: 'coins-left', severity: 'info', message }] };
  }
}

export async function consolidate(
  app: App,
  input: { wallet: string; feeRateSatPerVb: number; coins?: string[] | undefined; pathIndex?: number | undefined },
): Promise<Review> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  return draftPayment(app, input.wallet, (funds) => {
    const plan = input.coins?.length
      ? planGathering(funds, { required: chosenCoins(funds, input.coins), pool: [] }, satPerKvb, input.pathIndex)
      : withFreeCoins(funds, (pool) => planRound(funds, pool, satPerKvb, input.pathIndex));
    return { plan, origin: 'built', label: 'Consolidation' };
  });
}

type RefreshInput = { wallet: string; feeRateSatPerVb: number };

/** `aside` names the due coins that a refresh may not take, and whose lock will open all the same. */
function dueCoins(funds: Funds): { due: Coin[]; aside: string[] } {
  const isDue = (coin: Coin): boolean => recoveryOf(funds.wallet, coin, funds.tip)?.due === true;
  const due = freeCoins(funds).filter(isDue);
  if (due.length > 0) return { due, aside: setAside(funds, [...funds.chain.coins.values()].filter(isDue)) };
  throw new QuorateError(
    'nothing-to-refresh',
    'No coin is due for a refresh, other than any that are frozen or held by a pending payment.',
  );
}

/** It is the owners who refresh, even where the heirs' path has opened and is cheaper. */
function ownersPath({ wallet }: Funds): number | undefined {
  return candidatePaths(wallet).find((path) => !hasLock(path))?.index;
}

function refreshDraft(plan: Plan, left: readonly Finding[]): Draft {
  return { plan: { ...plan, findings: [...plan.findings, ...left] }, origin: 'built', label: 'Refresh' };
}

export async function refresh(app: App, input: RefreshInput): Promise<Review> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  return draftPayment(app, input.wallet, (funds) => {
    const { due, aside } = dueCoins(funds);
    const plan = planRound(funds, due, satPerKvb, ownersPath(funds));
    // A round that is full has said so, and the next one takes the rest.
    const full = plan.findings.some(({ code }) => code === 'coins-left');
    return refreshDraft(plan, leftOver(full ? plan.coins : due, [plan], aside));
  });
}

export async function refreshEach(app: App, input: RefreshInput): Promise<Batch> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  return draftBatch(app, input.wallet, async (funds) => {
    const { due, aside } = dueCoins(funds);
    const plans = planGroups(byAddress(due), (pool) =>
      planGathering(funds, { required: [], pool }, satPerKvb, ownersPath(funds)),
    );
    const findings = leftOver(due, plans, aside);
    return { drafts: plans.map((plan) => refreshDraft(plan, findings)), findings };
  });
}
