import type { Review } from '../../../../shared/api/payments';
import { QuorateError } from '../../../../shared/errors';
import { MAX_LABEL_LENGTH } from '../../../../shared/limits';
import { outputsDescendingFrom } from '../../../bitcoin/payment/lineage';
import { isAlive } from '../../../bitcoin/payment/outcome';
import { planBump, planCancel, replacementFloorSatPerKvb } from '../../../bitcoin/spend/replace';
import type { Reader } from '../../../store/records';
import type { App } from '../../context';
import type { Coin } from '../../sync/state';
import { trySync } from '../../sync/sync';
import type { Payment } from '../book';
import { askNode } from '../mempool';
import { newId } from '../new-record';
import { type OpenPayment, savePayment } from '../open';
import { type Draft, draftPayment } from './assemble';
import { type Funds, fundsFor, loadFunds, withFreeCoins } from './funds';
import { basisOf, type Successor } from './original';
import { checkedRate, nodeMinimums } from './rates';
import { openTarget, type TargetRef, walletIdOf } from './target';

interface SuccessorInput extends TargetRef {
  feeRateSatPerVb: number;
  pathIndex?: number | undefined;
  reducePayment?: boolean;
}

const CAUTIONS: Record<Successor, string> = {
  bump: 'Only one of the two can confirm.',
  cancel:
    'That payment can still go through until this one is confirmed, so do not pay its recipients again before then.',
  retry: 'Only one of them can confirm, so nobody is paid twice.',
};

/** A new version is made from what the chain says now, if the source can be reached. */
async function syncedWalletId(app: App, ref: TargetRef): Promise<string> {
  const walletId = await app.store.read((reader) => walletIdOf(app, reader, ref));
  await trySync(app, walletId);
  return walletId;
}

/** A retry takes its recipients from a version that pays them with our coins alone: a payjoin's amounts hold theirs too. */
async function openModel(
  app: App,
  reader: Reader,
  walletId: string,
  id: string,
  kind: Successor,
): Promise<OpenPayment> {
  const target = await openTarget(app, reader, walletId, id);
  const isPlain = ({ review, book }: OpenPayment): boolean =>
    review.inputs.every(({ ours }) => ours) && (kind === 'bump' || book.find(review.id).version.pays);
  if (kind === 'cancel' || target.record.blocked || target.record.origin === 'payjoin-receive' || isPlain(target))
    return target;
  const earlier = kind === 'retry' ? target.book.find(target.record.id).payment.versions.toReversed() : [];
  for (const { record, pays } of earlier) {
    const other =
      record && pays && record.id !== target.record.id && (await openTarget(app, reader, walletId, record.id));
    if (other && isPlain(other)) return other;
  }
  const why =
    kind === 'bump'
      ? "it spends someone else's coins too. Speed it up with a child that pays for it"
      : 'Quorate has no version of it that pays its recipients from this wallet alone';
  throw new QuorateError('not-replaceable', `This payment cannot be replaced: ${why}.`);
}

/** A coin that comes from a waiting version would make both confirm. */
function apartFrom({ book }: Funds, { versions }: Payment, pool: readonly Coin[]): Coin[] {
  const offspring = outputsDescendingFrom(
    versions.flatMap((version) => (isAlive(version) && version.seenTxid) || []),
    book.view,
  );
  return pool.filter(({ outpoint }) => !offspring.has(outpoint));
}

export async function replacementFloor(
  app: App,
  input: TargetRef & { kind: Successor },
): Promise<{ feeRateSatPerVb: number }> {
  const walletId = await syncedWalletId(app, input);
  const minimums = await nodeMinimums(app);
  await askNode(app);
  const floor = await app.store.read(async (reader) => {
    // Whether a payjoin can be bumped or not, it can be outbid.
    const target = await openModel(app, reader, walletId, input.id, input.kind === 'retry' ? 'retry' : 'cancel');
    const funds = fundsFor(await loadFunds(app, reader, walletId), target.book.find(target.record.id).payment);
    return replacementFloorSatPerKvb(basisOf(funds, target, { ...input, ...minimums }).original, funds.mempool);
  });
  return { feeRateSatPerVb: Math.max(minimums.relaySatPerKvb, floor) / 1000 };
}

/** A new version of a payment, which cannot confirm together with any of the others. */
export async function addVersion(app: App, kind: Successor, input: SuccessorInput): Promise<Review> {
  const satPerKvb = await checkedRate(app, input.feeRateSatPerVb);
  const walletId = await syncedWalletId(app, input);
  const minimums = await nodeMinimums(app);
  return draftPayment(app, walletId, async (all, writer): Promise<Draft> => {
    const target = await openModel(app, writer, walletId, input.id, kind);
    const { review } = target;
    const { payment } = target.book.find(review.id);
    const funds = fundsFor(all, payment);
    const { original, change, keptLocks, findings } = basisOf(funds, target, { ...input, ...minimums, kind });
    const now = { ...funds, satPerKvb };
    const plan = withFreeCoins(funds, (free) => {
      const pool = apartFrom(funds, payment, free);
      if (kind === 'cancel') return planCancel(funds.wallet, original, now, pool);
      return planBump(funds.wallet, original, now, { pool, reducePayment: input.reducePayment ?? false });
    });
    await savePayment(writer, target);

    plan.findings.push(...findings);
    const labelled = review.outputs.flatMap(({ address, label }) => (address && label ? [[address, label]] : []));
    const draft = { plan, change, keptLocks, label: review.label, outputLabels: Object.fromEntries(labelled) };
    // The cancellation has confirmed and this one can too, so it is a payment of its own.
    if (payment.versions.some(({ fate }) => fate.state === 'confirmed'))
      return { ...draft, origin: kind, paymentId: newId() };
    plan.findings.push({
      code: 'replaces',
      severity: 'info',
      message: `This replaces payment ${review.id}. ${CAUTIONS[kind]}`,
    });
    const cancelled = review.label ? `Cancellation of ${review.label}`.slice(0, MAX_LABEL_LENGTH) : 'Cancellation';
    const label = kind === 'cancel' && target.book.find(review.id).version.pays ? cancelled : review.label;
    return { ...draft, origin: kind, label, replaces: review.id };
  });
}
