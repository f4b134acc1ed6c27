/** Empties many coins by as many payments as it takes. */
import { formatSats, totalSats } from '../../../../shared/amounts';
import type { Review } from '../../../../shared/api/payments';
import type { Batch } from '../../../../shared/api/spend';
import { hasCode } from '../../../../shared/errors';
import type { Finding } from '../../../../shared/findings';
import type { SpendCoin } from '../../../bitcoin/spend/coin';
import type { Plan } from '../../../bitcoin/spend/plan';
import type { Writer } from '../../../store/records';
import type { App } from '../../context';
import type { Coin } from '../../sync/state';
import { widenWatch } from '../../sync/sync';
import { askNode } from '../mempool';
import { assemble, type Draft, keep } from './assemble';
import { type Funds, loadFunds } from './funds';

/** Coins of one address are linked already, so spending them together gives nothing away. */
export function byAddress(coins: readonly Coin[]): Coin[][] {
  const groups = new Map<string, Coin[]>();
  for (const coin of coins) if (!groups.get(coin.address)?.push(coin)) groups.set(coin.address, [coin]);
  return [...groups.values()];
}

/** One plan for each group, or more where it is too large. If none can be made, the first refusal is thrown. */
export function planGroups(groups: readonly Coin[][], plan: (pool: Coin[]) => Plan): Plan[] {
  const refusals: unknown[] = [];
  const plansOf = (pool: Coin[]): Plan[] => {
    try {
      return [plan(pool)];
    } catch (error) {
      const half = Math.ceil(pool.length / 2);
      if (hasCode(error, 'too-large') && pool.length > 1)
        return [pool.slice(0, half), pool.slice(half)].flatMap(plansOf);
      if (!hasCode(error, 'insufficient-funds', 'dust-output', 'path-not-open')) throw error;
      refusals.push(error);
      return [];
    }
  };
  const plans = groups.flatMap(plansOf);
  if (plans.length === 0) throw refusals[0];
  return plans;
}

/** `aside` names what was never in `pool`. */
export function leftOver(pool: readonly SpendCoin[], plans: readonly Plan[], aside: readonly string[]): Finding[] {
  const unfitSats = totalSats(pool) - totalSats(plans.flatMap(({ coins }) => coins));
  const unfit = unfitSats > 0 ? [`${formatSats(unfitSats)} still locked, or not worth the fee to spend`] : [];
  const left = [...aside, ...unfit];
  const message = `Not all the money moves. This leaves ${left.join('; ')}.`;
  return left.length > 0 ? [{ code: 'coins-left', severity: 'warn', message }] : [];
}

/** All are stored, or none. */
export async function draftBatch(
  app: App,
  walletRef: string,
  decide: (funds: Funds, writer: Writer) => Promise<{ drafts: Draft[]; findings: Finding[] }>,
): Promise<Batch> {
  await askNode(app);
  const { walletId, ...batch } = await app.store.write(async (writer) => {
    const funds = await loadFunds(app, writer, walletRef);
    const { drafts, findings } = await decide(funds, writer);
    const payments: Review[] = [];
    for (const draft of drafts) {
      payments.push(await keep(app, writer, funds.record.id, draft, await assemble(writer, funds, draft)));
    }
    return { walletId: funds.record.id, payments, findings };
  });
  await widenWatch(app, walletId);
  return batch;
}
