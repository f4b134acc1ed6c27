import { Ban } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Review } from '../../../shared/api/payments';
import type { WalletView } from '../../../shared/api/wallets';
import { Amount, Button, Card, UserText } from '../../components';
import { t } from '../../language';
import { formatDateTime } from '../../state/dates';
import { ReplaceDialog } from './review/replace-dialog';
import { leavingSats, titleOf } from './status';

/** Signed payments that were deleted here, and that a copy could still send. */
export function StillValid({ wallet, deleted }: { wallet: WalletView; deleted: Review[] }): ReactNode {
  const [cancelling, setCancelling] = useState<Review | null>(null);
  if (deleted.length === 0) return null;
  return (
    <Card
      title={t('Deleted, but still valid')}
      description={t('Anyone with a signed copy can send these, until one of their coins is spent another way.')}
      flush
    >
      <ul className="list">
        {deleted.map((review) => (
          <li key={review.id} className="list-row">
            <span className="grow stack">
              <span className="strong truncate">
                <UserText>{titleOf(review)}</UserText>
              </span>
              <span className="small muted">{formatDateTime(review.createdAt)}</span>
            </span>
            <Amount sats={-leavingSats(review)} signed />
            <Button size="small" icon={Ban} onClick={() => setCancelling(review)}>
              {t('Cancel on the network')}
            </Button>
          </li>
        ))}
      </ul>
      {cancelling && (
        <ReplaceDialog wallet={wallet} target={cancelling} kind="cancel" onClose={() => setCancelling(null)} />
      )}
    </Card>
  );
}
