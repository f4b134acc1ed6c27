/** Moves a wallet's money to another wallet of the store. */
import type { z } from 'zod';
import type { Batch, spendMethods } from '../../../../shared/api/spend';
import { must, QuorateError } from '../../../../shared/errors';
import type { Finding } from '../../../../shared/findings';
import { MAX_LABEL_LENGTH } from '../../../../shared/limits';
import type { SpendPath } from '../../../../shared/policy';
import { canSignWithout } from '../../../../shared/policy-words';
import { plainText } from '../../../../shared/text';
import { blocksUntilOpen, pathAt } from '../../../bitcoin/spend/paths';
import type { Plan } from '../../../bitcoin/spend/plan';
import { planSpend } from '../../../bitcoin/spend/spend';
import { hasLock } from '../../../bitcoin/transaction/locks';
import type { Reader } from '../../../store/records';
import type { App } from '../../context';
import { setLabel } from '../../labels/store';
import type { Coin } from '../../sync/state';
import { widenWatch } from '../../sync/sync';
import { revealIndex } from '../../wallets/indexes';
import { cosignerName, loadWallet, openWallet, type StoredWallet } from '../../wallets/record';
import { replacedFindings, replacedKeyFindings } from '../../wallets/replaced';
import { walletView } from '../../wallets/view';
import type { Draft } from './assemble';
import { byAddress, draftBatch, leftOver, planGroups } from './batch';
import { type Funds, freeCoins, setAside } from './funds';
import { checkedRate } from './rates';

type Input = z.output<(typeof spendMethods)['spend.migrate']['input']>;

/** The owners' path if it can do without the replaced key; else an open one that can; else the owners' all the same. */
function pathFor({ wallet, record, tip }: Funds, coins: readonly Coin[]): SpendPath {
  const lost = record.replaced?.keyIndex ?? -1;
  const paths = [...wallet.paths].sort(
    (a, b) => Number(hasLock(a)) - Number(hasLock(b)) || wallet.inputWeight(a.index) - wallet.inputWeight(b.index),
  );
  const usable = (path: SpendPath): boolean =>
    canSignWithout(path, lost) && coins.some((coin) => blocksUntilOpen(path, coin, tip) === 0);
  return paths.find(usable) ?? must(paths[0]);
}

function lostKeyFindings(funds: Funds, path: SpendPath): Finding[] {
  const lost = funds.record.replaced?.keyIndex;
  if (lost === undefined || canSignWithout(path, lost)) return [];
  const message = `This needs the signature of "${plainText(cosignerName(funds, lost))}", the key that was replaced. If that key is lost, the money can only move once another way to spend opens.`;
  return [{ code: 'needs-replaced-key', severity: 'warn', message }];
}

/** The whole balance is about to depend on the other wallet, so all that is unsure about it is said here. */
async function destinationFindings(reader: Reader, target: StoredWallet): Promise<Finding[]> {
  const { name, cosigners, descriptorSavedAt, findings } = await walletView(reader, target);
  const unconfirmed = cosigners.some(({ confirmedAt, softwareKey }) => confirmedAt === null && softwareKey === null);
  const undone = [
    ...(descriptorSavedAt === null ? ['no copy of it is known to be kept elsewhere'] : []),
    ...(unconfirmed ? ['its first address is not yet confirmed on every device'] : []),
  ];
  const message = `The money goes to "${plainText(name)}", but ${undone.join(', and ')}. Do that before signing.`;
  return [
    ...findings.filter(({ code }) => code === 'address-disputed'),
    ...(await replacedFindings(reader, target.record, 'address')),
    ...(await replacedKeyFindings(reader, target)),
    ...(undone.length > 0 ? [{ code: 'unconfirmed-wallet', severity: 'warn', message } as const] : []),
  ];
}

function carriedLabel({ chain, labels }: Funds, { coins }: Plan): string {
  const all = new Set(coins.map(({ outpoint }) => labels.coin(must(chain.coins.get(outpoint)))).filter(Boolean));
  return [...all].join(', ').slice(0, MAX_LABEL_LENGTH);
}

export async function migrate(app: App, input: Input): Promise<Batch> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  const targetId = (await openWallet(app, input.toWallet)).record.id;
  const batch = await draftBatch(app, input.wallet, async (funds, writer) => {
    const { wallet, mempool, tip } = funds;
    const target = await loadWallet(writer, targetId);
    if (target.wallet.id === wallet.id) {
      throw new QuorateError('same-wallet', 'That is the same wallet. Name the one that the money is to move to.');
    }
    const [pool, aside] = [freeCoins(funds), setAside(funds)];
    if (pool.length === 0) {
      const why = aside.length > 0 ? `Not counted: ${aside.join('; ')}.` : 'If it should have some, sync it first.';
      throw new QuorateError('nothing-to-move', `This wallet has no coin that is free to move. ${why}`);
    }
    const planTo = (index: number, coins: Coin[]): Plan => {
      const recipients = [{ script: target.wallet.scriptAt({ branch: 'receive', index }), sats: 'max' as const }];
      const path = input.pathIndex === undefined ? pathFor(funds, coins) : pathAt(wallet, input.pathIndex);
      return planSpend(wallet, { required: [], pool: coins, recipients, satPerKvb, mempool }, tip, path.index);
    };
    // All of a wallet's scripts are of one size, so an address is only taken once a plan is known to work.
    const plans = planGroups(input.each ? byAddress(pool) : [pool], (coins) => planTo(0, coins));
    const findings = leftOver(pool, plans, aside);
    const doubts = await destinationFindings(writer, target);
    const drafts: Draft[] = [];
    for (const plan of plans) {
      const index = await revealIndex(writer, targetId, 'receive');
      const place = { branch: 'receive', index } as const;
      const address = target.wallet.addressAt(place);
      const label = carriedLabel(funds, plan);
      if (label) await setLabel(writer, targetId, 'addr', address, label);
      drafts.push({
        plan: {
          ...plan,
          payments: plan.payments.map((payment) => ({ ...payment, script: target.wallet.scriptAt(place) })),
          findings: [...plan.findings, ...lostKeyFindings(funds, plan.path), ...doubts, ...findings],
        },
        origin: 'built',
        label: `Move to ${target.record.name}${input.each && label ? `: ${label}` : ''}`.slice(0, MAX_LABEL_LENGTH),
        outputLabels: { [address]: `${target.record.name}, address number ${index}` },
      });
    }
    return { drafts, findings };
  });
  await widenWatch(app, targetId);
  app.emit({ type: 'changed', topic: 'wallets' });
  return batch;
}
