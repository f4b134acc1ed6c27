import { randomInt } from 'node:crypto';
import type { Review } from '../../../../shared/api/payments';
import { must, QuorateError } from '../../../../shared/errors';
import type { Place } from '../../../../shared/policy';
import { buildPsbt } from '../../../bitcoin/psbt/build';
import type { Psbt } from '../../../bitcoin/psbt/psbt';
import { admissionFindings, RESTRICTED_VERSION } from '../../../bitcoin/spend/admission';
import { arrange, type KeptLocks } from '../../../bitcoin/spend/arrange';
import type { Random } from '../../../bitcoin/spend/coin';
import type { Plan } from '../../../bitcoin/spend/plan';
import type { Writer } from '../../../store/records';
import type { App } from '../../context';
import { readRawTransactions } from '../../sync/raw-transactions';
import { widenWatch } from '../../sync/sync';
import { takeChange } from '../change';
import { askNode } from '../mempool';
import { storePayment } from '../store';
import { type Funds, loadFunds } from './funds';

export const secureRandom: Random = (bound) => randomInt(bound);

/** A plan, and what its record is to say about it. */
export interface Draft {
  plan: Plan;
  origin: Review['origin'];
  label?: string | undefined;
  replaces?: string;
  payjoin?: { endpoint: string; uri: string } | null;
  outputLabels?: Record<string, string>;
  /** By default a fresh one. */
  change?: Place | null;
  keptLocks?: KeptLocks | undefined;
  /** The payment that it is a version of. */
  paymentId?: string;
}

/** The transaction's version, as its unconfirmed parents need it. Refuses a plan that their family has no room for. */
export function admittedVersion({ node }: Funds, { coins, vsize, feeSats }: Plan): number {
  const restricted = coins.some(({ txid }) => node.waiting.get(txid)?.version === RESTRICTED_VERSION);
  const version = restricted ? RESTRICTED_VERSION : 2;
  const findings = admissionFindings(
    { version, inputs: coins.map(({ outpoint }) => outpoint), vsize, feeSats },
    node,
    null,
  );
  const refusal = findings.find(({ code }) => code === 'chain-too-long' || code === 'too-large');
  if (refusal) throw new QuorateError(refusal.code, refusal.message);
  return version;
}

/** Takes a change address if the plan needs one, and builds the PSBT. */
export async function assemble(writer: Writer, funds: Funds, { plan, change: given, keptLocks }: Draft): Promise<Psbt> {
  const { wallet, record, tip, chain } = funds;
  const version = admittedVersion(funds, plan);
  const coins = plan.coins.map(({ outpoint }) => must(chain.outputs.get(outpoint)));
  const change = plan.changeSats > 0 ? (given ?? (await takeChange(writer, funds, coins))) : null;
  const { inputs, outputs, locktime } = arrange(wallet, plan, change, tip, secureRandom, keptLocks);
  const previous = await readRawTransactions(writer, record.id, [...new Set(inputs.map(({ txid }) => txid))]);
  return buildPsbt(wallet, {
    inputs: inputs.map((input) => ({ ...input, previousTransaction: previous.get(input.txid) ?? null })),
    outputs,
    locktime,
    version,
  });
}

export function keep(app: App, writer: Writer, walletId: string, draft: Draft, psbt: Psbt): Promise<Review> {
  const { plan, change: _change, keptLocks: _keptLocks, ...facts } = draft;
  return storePayment(app, writer, walletId, { ...facts, psbt, pathIndex: plan.path.index, notes: plan.findings });
}

/**
 * Chooses coins, takes a change address and stores the payment in one transaction of the store, so that two
 * processes can never pick the same coin or the same address.
 */
export async function draftPayment(
  app: App,
  walletRef: string,
  decide: (funds: Funds, writer: Writer) => Draft | Promise<Draft>,
): Promise<Review> {
  await askNode(app);
  const review = await app.store.write(async (writer) => {
    const funds = await loadFunds(app, writer, walletRef);
    const draft = await decide(funds, writer);
    return keep(app, writer, funds.record.id, draft, await assemble(writer, funds, draft));
  });
  await widenWatch(app, review.walletId);
  return review;
}
