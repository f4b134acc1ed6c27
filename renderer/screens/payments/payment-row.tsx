import { ArrowDownLeft, ArrowUpRight, ChevronRight, OctagonAlert, Repeat } from 'lucide-react';
import type { ReactElement } from 'react';
import { Amount, Badge, UserText } from '../../components';
import { t } from '../../language';
import { formatDateTime } from '../../state/dates';
import {
  isBlocked,
  isInternal,
  leavingSats,
  openReview,
  originOf,
  type PaymentRowData,
  stateOf,
  titleOf,
} from './status';
import './payments.css';

export function PaymentRow({ lead, paying: review }: PaymentRowData): ReactElement {
  const { tone, words } = stateOf(lead);
  const { timeline } = lead;
  const kind =
    timeline.length > 1
      ? t('{timeline, plural, one {# version} other {# versions}}', { timeline: timeline.length })
      : originOf(review);
  const direction = leavingSats(review) < 0 ? ArrowDownLeft : isInternal(review) ? Repeat : ArrowUpRight;
  const Icon = isBlocked(review) ? OctagonAlert : direction;
  return (
    <li>
      <button type="button" className="list-row" onClick={() => openReview(lead)}>
        <span className={`tile tone-${tone}`}>
          <Icon aria-hidden />
        </span>
        <span className="grow stack">
          <span className="strong truncate">
            <UserText>{titleOf(review)}</UserText>
          </span>
          <span className="small muted truncate">
            {[formatDateTime(timeline[0]?.createdAt ?? review.createdAt), kind].filter(Boolean).join(' · ')}
          </span>
        </span>
        <span className="payment-row-end" data-void={lead.outcome === 'void' || undefined}>
          <Amount sats={-leavingSats(review)} signed />
          <Badge tone={tone}>{words}</Badge>
        </span>
        <ChevronRight className="muted" aria-hidden />
      </button>
    </li>
  );
}
