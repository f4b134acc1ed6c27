import { type ReactNode, useState } from 'react';
import { formatFeeRate } from '../../../../shared/amounts';
import type { Review } from '../../../../shared/api/payments';
import { Checkbox } from '../../../components';
import { useTask } from '../../../state/action';
import { useApi } from '../../../state/api';
import { FeeDialog } from '../../send/fee-dialog';
import { openReview } from '../status';

export type Replacement = 'bump' | 'cancel' | 'child';

const WORDS = {
  bump: {
    title: 'Speed up this payment',
    confirmLabel: 'Review the new version',
    description:
      'Makes a new version with a higher fee, which the cosigners sign afresh. Only one of the two can confirm.',
  },
  child: {
    title: 'Speed up this payment',
    confirmLabel: 'Review it',
    description:
      'It holds someone else’s coins, so its fee cannot be raised. Instead, you move your share of it to yourself with a higher fee, which miners can only earn by confirming both.',
  },
  cancel: {
    title: 'Cancel this payment',
    confirmLabel: 'Review the cancellation',
    description:
      'Makes a new payment of the same coins back to this wallet, with a higher fee. It cancels only if it is signed, broadcast and confirmed first.',
  },
};

export function ReplaceDialog({
  review,
  kind,
  onClose,
}: {
  review: Review;
  kind: Replacement;
  onClose(): void;
}): ReactNode {
  const { id, walletId } = review;
  const floor = useApi('spend.replacementFloor', kind === 'child' ? null : { id });
  const [reducePayment, setReducePayment] = useState(false);
  const replace = useTask((call, feeRateSatPerVb: number) => {
    if (kind === 'bump') return call('spend.bump', { id, feeRateSatPerVb, reducePayment });
    if (kind === 'cancel') return call('spend.cancel', { id, feeRateSatPerVb });
    return call('spend.child', { wallet: walletId, txid: review.finalTxid ?? review.txid, feeRateSatPerVb });
  }, openReview);
  const minimum = floor.data?.feeRateSatPerVb;
  const paying = review.feeRateSatPerVb === null ? '' : ` This one pays ${formatFeeRate(review.feeRateSatPerVb)}.`;
  return (
    <FeeDialog
      title={WORDS[kind].title}
      description={`${WORDS[kind].description}${paying}`}
      confirmLabel={WORDS[kind].confirmLabel}
      minimum={minimum}
      action={replace}
      onSubmit={(rate) => void replace.run(rate)}
      onClose={onClose}
    >
      {(reducePayment || replace.error?.code === 'needs-reduction') && (
        <Checkbox
          label="Take the extra fee from the payment"
          hint="The recipient gets less than before."
          checked={reducePayment}
          onChange={setReducePayment}
        />
      )}
    </FeeDialog>
  );
}
