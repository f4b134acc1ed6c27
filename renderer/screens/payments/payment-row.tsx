import { ArrowDownLeft, ArrowUpRight, ChevronRight, OctagonAlert, Repeat } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Review } from '../../../shared/api/payments';
import { Amount, Badge, UserText } from '../../components';
import { formatDateTime } from '../../state/dates';
import { isBlocked, isInternal, leavingSats, openReview, originOf, stateOf, titleOf } from './status';
import './payments.css';

export function PaymentRow({ review }: { review: Review }): ReactElement {
  const { tone, words } = stateOf(review);
  const direction = leavingSats(review) < 0 ? ArrowDownLeft : isInternal(review) ? Repeat : ArrowUpRight;
  const Icon = isBlocked(review) ? OctagonAlert : direction;
  return (
    <li>
      <button type="button" className="list-row" onClick={() => openReview(review)}>
        <span className={`tile tone-${tone}`}>
          <Icon aria-hidden />
        </span>
        <span className="grow stack">
          <span className="strong truncate">
            <UserText>{titleOf(review)}</UserText>
          </span>
          <span className="small muted truncate">
            {[formatDateTime(review.createdAt), originOf(review)].filter(Boolean).join(' · ')}
          </span>
        </span>
        <span className="payment-row-end" data-void={review.status === 'conflicted' || undefined}>
          <Amount sats={-leavingSats(review)} signed />
          <Badge tone={tone}>{words}</Badge>
        </span>
        <ChevronRight className="muted" aria-hidden />
      </button>
    </li>
  );
}
