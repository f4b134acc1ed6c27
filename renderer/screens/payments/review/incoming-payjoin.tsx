import type { ReactElement } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { ActionStatus, Button } from '../../../components';
import { t } from '../../../language';
import { useTask } from '../../../state/action';
import { useApi } from '../../../state/api';
import { navigate } from '../../../state/navigation';

/** The sender, not this wallet, finishes and broadcasts an incoming payjoin. */
export function IncomingPayjoin({ review }: { review: Review }): ReactElement {
  const receipts = [useApi('payjoin.status', {}).data, ...(useApi('payjoin.mailboxes', {}).data?.mailboxes ?? [])];
  const fallback = useTask(async (call) => {
    await call('payjoin.fallback', { id: review.id });
    // This version is gone now, and the sender's shows in the history.
    navigate({ screen: 'overview', walletId: review.walletId });
  });
  if (receipts.some((receipt) => receipt?.state === 'signing' && receipt.paymentId === review.id)) {
    return <p className="muted">{t('The sender is waiting. You are paid even if this is not signed in time.')}</p>;
  }
  return (
    <>
      <p className="muted">
        {t('The sender signs last and broadcasts. If they never do, their ordinary payment still pays you.')}
      </p>
      <Button busy={fallback.pending} onClick={() => void fallback.run()}>
        {t('Broadcast their ordinary payment')}
      </Button>
      <ActionStatus action={fallback} />
    </>
  );
}
