import { randomInt } from 'node:crypto';
import type { Review } from '../../../../shared/api/payments';
import { must } from '../../../../shared/errors';
import type { Place } from '../../../../shared/policy';
import { buildPsbt } from '../../../bitcoin/psbt/build';
import type { Psbt } from '../../../bitcoin/psbt/psbt';
import { arrange } from '../../../bitcoin/spend/arrange';
import type { Random } from '../../../bitcoin/spend/coin';
import type { Plan } from '../../../bitcoin/spend/plan';
import type { Writer } from '../../../store/records';
import type { App } from '../../context';
import { setLabel } from '../../labels/store';
import { readRawTransactions } from '../../sync/records';
import { widenWatch } from '../../sync/sync';
import { revealIndex } from '../../wallets/indexes';
import { storePayment } from '../create';
import { type Funds, loadFunds } from './funds';

const CHANGE_PREFIX = 'Change from ';
const MAX_CHANGE_LABEL = 200;

export const secureRandom: Random = (bound) => randomInt(bound);

/** A plan, and what the payment's record is to say about it. */
export interface Intent {
  plan: Plan;
  origin: Review['origin'];
  label?: string | undefined;
  replaces?: string;
  payjoin?: { endpoint: string; uri: string } | null;
  outputLabels?: Record<string, string>;
  /** By default a fresh one. */
  change?: Place | null;
}

/** Change says where its money came from, so that a later choice of coins can keep sources apart. */
function inheritedLabel({ chain, labels }: Funds, plan: Plan): string {
  const sources = new Set<string>();
  for (const { outpoint } of plan.coins) {
    const label = labels.coin(must(chain.outputs.get(outpoint)));
    if (label) sources.add(label.startsWith(CHANGE_PREFIX) ? label.slice(CHANGE_PREFIX.length) : label);
  }
  if (sources.size === 0) return '';
  const characters = [...`${CHANGE_PREFIX}${[...sources].join(', ')}`];
  return characters.slice(0, MAX_CHANGE_LABEL).join('') + (characters.length > MAX_CHANGE_LABEL ? '…' : '');
}

/** Takes a change address if the plan needs one, and builds the PSBT. */
export async function assemble(writer: Writer, funds: Funds, { plan, change: given }: Intent): Promise<Psbt> {
  const { wallet, record, tip } = funds;
  let change = given ?? null;
  if (plan.changeSats > 0 && !change) {
    change = { branch: 'change', index: await revealIndex(writer, record.id, 'change') };
    const label = inheritedLabel(funds, plan);
    if (label) await setLabel(writer, record.id, 'addr', wallet.addressAt(change), label);
  }
  const { inputs, outputs, locktime } = arrange(wallet, plan, change, tip, secureRandom);
  const previous = await readRawTransactions(writer, record.id, [...new Set(inputs.map(({ txid }) => txid))]);
  return buildPsbt(wallet, {
    inputs: inputs.map((input) => ({ ...input, previousTransaction: previous.get(input.txid) ?? null })),
    outputs,
    locktime,
  });
}

export function keep(app: App, writer: Writer, walletId: string, intent: Intent, psbt: Psbt): Promise<Review> {
  const { plan, change: _change, ...facts } = intent;
  return storePayment(app, writer, walletId, { ...facts, psbt, pathIndex: plan.path.index, notes: plan.findings });
}

/**
 * Chooses coins, takes a change address and stores the payment in one transaction of the store, so that two
 * processes can never pick the same coin or the same address.
 */
export async function draftPayment(
  app: App,
  walletRef: string,
  decide: (funds: Funds, writer: Writer) => Intent | Promise<Intent>,
): Promise<Review> {
  const review = await app.store.write(async (writer) => {
    const funds = await loadFunds(app, writer, walletRef);
    const intent = await decide(funds, writer);
    return keep(app, writer, funds.record.id, intent, await assemble(writer, funds, intent));
  });
  await widenWatch(app, review.walletId);
  return review;
}
