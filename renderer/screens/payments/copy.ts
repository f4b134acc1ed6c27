import type { Review } from '../../../shared/api/payments';
import { navigate } from '../../state/navigation';
import { isShared, outputsIn } from './status';

/** Whether the Send form can say all that it does. */
export function isCopyable(review: Review): boolean {
  const paid = outputsIn(review, 'payment', 'self');
  return (
    paid.length > 0 &&
    paid.every(({ address }) => address) &&
    !isShared(review) &&
    !review.findings.some(({ code, severity }) => severity === 'block' && code !== 'spent-input')
  );
}

/** Opens the Send form on a payment: to `edit` it, to `duplicate` it, or to `sweep` the wallet in its place. */
export function openCopy(review: Review, purpose: 'edit' | 'duplicate' | 'sweep'): void {
  const { walletId, id, label, pathIndex, feeRateSatPerVb } = review;
  const rows = outputsIn(review, 'payment', 'self').map((output, at) => ({
    line: at + 1,
    address: output.address ?? '',
    sats: output.sats,
    label: output.label,
  }));
  const copy = { rows, label, dataHex: outputsIn(review, 'data')[0]?.data ?? '' };
  const editing = { id, pathIndex, feeRateSatPerVb };
  const draft = { edit: { copy, editing }, duplicate: { copy }, sweep: { sweep: true, editing } }[purpose];
  navigate({ screen: 'send', walletId, draft });
}
