import type { ReactElement } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { Button, Callout, ConfirmDialog } from '../../../components';
import { hasApproval } from '../../../components/devices/approval';
import { t } from '../../../language';
import { useTask } from '../../../state/action';
import { navigate } from '../../../state/navigation';
import { SharedWarning } from '../../remote/sharing-card';
import { entryOf, isBlocked, openReview } from '../status';

interface DeleteDialogProps {
  review: Review;
  onCancelInstead(): void;
  onClose(): void;
}

export function DeleteDialog({ review, onCancelInstead, onClose }: DeleteDialogProps): ReactElement {
  const { id, walletId, outcome, versions } = review;
  const over = outcome === 'paid' || outcome === 'void';
  // A payment that is over goes as a whole. One that is under way loses only the version shown.
  const doomed = over ? versions : [id];
  const remove = useTask(async (call) => {
    for (const each of doomed) await call('payment.delete', { id: each });
    const left = versions.findLast((each) => !doomed.includes(each));
    // Before the window reads again, or this screen would report its payment as missing.
    if (left) openReview({ walletId, id: left });
    else navigate({ screen: 'payments', walletId });
  });
  const entry = entryOf(review);
  const alive = !over && !isBlocked(review) && entry?.state !== 'ruled-out';
  const cancel = entry?.pays && review.origin !== 'payjoin-receive' && (
    <Button size="small" onClick={onCancelInstead}>
      {t('Cancel it on the network')}
    </Button>
  );
  const whole = doomed.length === versions.length;
  return (
    <ConfirmDialog
      title={whole ? t('Delete this payment?') : t('Delete this version?')}
      confirmLabel={t('Delete')}
      danger
      action={remove}
      onConfirm={() => void remove.run()}
      onClose={onClose}
    >
      <p>
        {over && t('It leaves this list. The chain and the wallet’s history stay as they are.')}
        {!over &&
          (whole
            ? t('It leaves this list, and its coins are free for other payments.')
            : t('The payment’s other versions stay.'))}
      </p>
      {alive && <SharedWarning id={id} />}
      {alive && hasApproval(review) && (
        <Callout
          tone="warn"
          title={review.complete && t('Deleting does not stop it')}
          actions={review.complete && cancel}
        >
          {t(
            'Signatures cannot be taken back. Anyone who has a copy with enough of them can still broadcast it, until one of its coins is spent another way.',
          )}
        </Callout>
      )}
    </ConfirmDialog>
  );
}
