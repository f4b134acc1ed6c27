import type { Review, ReviewOutput } from '../../../shared/api/payments';
import { count } from '../../../shared/words';
import type { Tone } from '../../components';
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
  imported: 'Made elsewhere',
  bump: 'Higher fee',
  cancel: 'Takes back an earlier payment',
  child: 'Child pays for parent',
  'payjoin-proposal': 'Payjoin',
  'payjoin-receive': 'Incoming payjoin',
};

export function originOf(review: Review): string | null {
  return ORIGINS[review.origin];
}

export function titleOf(review: Review): string {
  const paid = outputsIn(review, 'payment');
  if (review.label) return review.label;
  if (review.origin === 'payjoin-receive') return 'Payment to this wallet';
  if (paid.length > 1) return `Payment to ${count(paid.length, 'recipient')}`;
  return paid[0] ? paid[0].label || 'Payment' : 'Move within this wallet';
}

export function stateOf(review: Review): { tone: Tone | 'neutral' | 'accent'; words: string } {
  if (review.status === 'confirmed') return { tone: 'success', words: 'Confirmed' };
  if (review.status === 'broadcast') return { tone: 'info', words: 'Sent, unconfirmed' };
  if (review.status === 'conflicted') return { tone: 'neutral', words: 'Replaced' };
  if (isBlocked(review)) return { tone: 'danger', words: 'Blocked' };
  if (!review.acknowledged) return { tone: 'warn', words: 'Has warnings' };
  if (review.signaturesMissing > 0)
    return { tone: 'warn', words: `Needs ${count(review.signaturesMissing, 'signature')}` };
  return review.complete
    ? { tone: 'accent', words: 'Ready to broadcast' }
    : { tone: 'info', words: 'Waiting for others' };
}
