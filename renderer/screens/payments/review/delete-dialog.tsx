import type { ReactElement } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { Callout, ConfirmDialog } from '../../../components';
import { useTask } from '../../../state/action';
import { navigate } from '../../../state/navigation';
import { isPending } from '../status';

export function DeleteDialog({ review, onClose }: { review: Review; onClose(): void }): ReactElement {
  const remove = useTask(async (call) => {
    await call('payment.delete', { id: review.id });
    // Before the window reads again, or this screen would report its payment as missing.
    navigate({ screen: 'payments', walletId: review.walletId });
  });
  return (
    <ConfirmDialog
      title="Delete this payment?"
      confirmLabel="Delete"
      danger
      action={remove}
      onConfirm={() => void remove.run()}
      onClose={onClose}
    >
      <p>
        {isPending(review)
          ? 'Quorate forgets it, and its coins are free for other payments.'
          : 'Quorate forgets this record. The chain and the wallet’s history stay as they are.'}
      </p>
      {isPending(review) && review.signedBy.length > 0 && (
        <Callout tone="warn">
          Signatures cannot be taken back. Anyone who has a copy with enough of them can still broadcast it, until one
          of its coins is spent another way.
        </Callout>
      )}
    </ConfirmDialog>
  );
}
