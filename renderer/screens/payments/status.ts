import type { Review, ReviewOutput, TimelineEntry } from '../../../shared/api/payments';
import type { Tone } from '../../components';
import { t } from '../../language';
import { navigate } from '../../state/navigation';

export function openReview({ walletId, id }: Pick<Review, 'walletId' | 'id'>): void {
  navigate({ screen: 'payment', walletId, id });
}

/** Not yet on its way, nor overtaken. */
export function isPending({ status }: Review): boolean {
  return status === 'draft' || status === 'ready';
}

export function isBlocked(review: Review): boolean {
  return isPending(review) && review.findings.some(({ severity }) => severity === 'block');
}

export function outputsIn(review: Review, ...roles: ReviewOutput['role'][]): ReviewOutput[] {
  return review.outputs.filter(({ role }) => roles.includes(role));
}

/** Every coin of it stays in this wallet, but for the fee. */
export function isInternal(review: Review): boolean {
  return outputsIn(review, 'payment').length === 0;
}

/** Others put in coins too, so this wallet cannot raise its fee alone. */
export function isShared(review: Review): boolean {
  return review.inputs.some(({ ours }) => !ours);
}

export function sumOf(items: readonly { sats: number | null }[]): number {
  return items.reduce((sum, { sats }) => sum + (sats ?? 0), 0);
}

/** What the wallet is the poorer by, fee included. Negative when others put in more than they take out. */
export function leavingSats(review: Review): number {
  return sumOf(review.inputs.filter(({ ours }) => ours)) - sumOf(outputsIn(review, 'change', 'self'));
}

const ORIGINS: Record<Review['origin'], string | null> = {
  built: null,
  imported: t('Made elsewhere'),
  bump: t('Higher fee'),
  cancel: t('Takes back an earlier payment'),
  retry: t('Retried'),
  child: t('Child pays for parent'),
  'payjoin-proposal': t('Payjoin'),
  'payjoin-receive': t('Incoming payjoin'),
};

export function originOf(review: Review): string | null {
  return ORIGINS[review.origin];
}

export function titleOf(review: Review): string {
  const paid = outputsIn(review, 'payment');
  if (review.label) return review.label;
  if (review.origin === 'payjoin-receive') return t('Payment to this wallet');
  if (paid.length > 1)
    return t('Payment to {paid, plural, one {# recipient} other {# recipients}}', { paid: paid.length });
  return paid[0] ? paid[0].label || t('Payment') : t('Move within this wallet');
}

export interface State {
  tone: Tone | 'neutral' | 'accent';
  words: string;
}

/** Where this version stands in its payment's timeline. */
export function entryOf({ id, timeline }: Review): TimelineEntry | undefined {
  return timeline.find((entry) => entry.id === id);
}

export function isCancelled({ timeline }: Review): boolean {
  return timeline.some(({ pays, state }) => !pays && state === 'confirmed');
}

/** Whether the next step is the user's. */
export function needsAttention({ advice }: Review): boolean {
  return advice.step !== 'wait' && advice.step !== 'none';
}

/** Of the whole payment, given the version that stands for it. */
export function stateOf(review: Review): State {
  const { outcome, advice, timeline } = review;
  if (outcome === 'paid') return { tone: 'success', words: t('Confirmed') };
  if (outcome === 'void') return { tone: 'neutral', words: isCancelled(review) ? t('Cancelled') : t('Not paid') };
  if (isBlocked(review)) return { tone: 'danger', words: t('Blocked') };
  if (advice.id !== review.id || (advice.step !== 'sign' && advice.step !== 'broadcast')) {
    if (outcome === 'pending') return { tone: 'info', words: t('Sent, unconfirmed') };
    if (timeline.some(({ state }) => state === 'waiting')) return { tone: 'info', words: t('Being cancelled') };
    return { tone: 'warn', words: outcome === 'unsettled' ? t('Unsettled') : t('Not sent') };
  }
  if (!review.acknowledged) return { tone: 'warn', words: t('Has warnings') };
  if (review.signaturesMissing > 0)
    return {
      tone: 'warn',
      words: t('Needs {signaturesMissing, plural, one {# signature} other {# signatures}}', {
        signaturesMissing: review.signaturesMissing,
      }),
    };
  return review.complete
    ? { tone: 'accent', words: t('Ready to broadcast') }
    : { tone: 'info', words: t('Waiting for others') };
}

/** A payment, by the version that says where it stands and the one that says whom it pays. */
export interface PaymentRowData {
  lead: Review;
  paying: Review;
}

export function paymentsIn(versions: readonly Review[]): PaymentRowData[] {
  const byId = new Map(versions.map((version) => [version.id, version]));
  return versions
    .filter(({ id, leadId }) => id === leadId)
    .map((lead) => ({ lead, paying: byId.get(lead.payingId) ?? lead }));
}
