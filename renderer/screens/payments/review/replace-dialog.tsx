import { type ReactNode, useState } from 'react';
import type { Review } from '../../../../shared/api/payments';
import type { WalletView } from '../../../../shared/api/wallets';
import { Checkbox } from '../../../components';
import { t } from '../../../language';
import { useTask } from '../../../state/action';
import { useApi } from '../../../state/api';
import { formatFeeRate } from '../../../state/numbers';
import { FeeDialog } from '../../send/fee-dialog';
import { PathChoice } from '../../send/options';
import { openReview } from '../status';

export type Replacement = 'bump' | 'cancel' | 'retry' | 'reroute' | 'child';

const WORDS = {
  bump: {
    title: t('Speed up this payment'),
    confirmLabel: t('Review the new version'),
    description: t(
      'Makes a new version with a higher fee, which the cosigners sign afresh. Only one of the two can confirm.',
    ),
  },
  child: {
    title: t('Speed it up'),
    confirmLabel: t('Review it'),
    description: t(
      'It spends someone else’s coins, so you cannot raise its fee. Instead, you move what it brings you to yourself with a higher fee, which miners can only earn by confirming both.',
    ),
  },
  retry: {
    title: t('Retry this payment'),
    confirmLabel: t('Review the new version'),
    description: t(
      'Makes a new version for the same recipients, which the cosigners sign afresh. It cannot confirm together with any earlier one, so nobody is paid twice.',
    ),
  },
  reroute: {
    title: t('Sign another way'),
    confirmLabel: t('Review the new version'),
    description: t(
      'Makes a new version for the same recipients, for other signers. It cannot confirm together with this one, so nobody is paid twice.',
    ),
  },
  cancel: {
    title: t('Cancel this payment'),
    confirmLabel: t('Review the cancellation'),
    description: t(
      'Makes a new payment of the same coins back to this wallet, with a higher fee. It cancels only if it is signed, broadcast and confirmed first.',
    ),
  },
};

interface ReplaceDialogProps {
  wallet: WalletView;
  /** Its `id` is a txid where the transaction was made elsewhere. */
  target: Pick<Review, 'id' | 'txid' | 'finalTxid' | 'feeRateSatPerVb'>;
  kind: Replacement;
  onClose(): void;
}

export function ReplaceDialog({ wallet, target, kind: asked, onClose }: ReplaceDialogProps): ReactNode {
  const kind = asked === 'reroute' ? 'retry' : asked;
  const ref = { id: target.id, wallet: wallet.id };
  const floor = useApi('spend.replacementFloor', kind === 'child' ? null : { ...ref, kind });
  const [reducePayment, setReducePayment] = useState(false);
  const [pathIndex, setPathIndex] = useState(
    asked === 'reroute' ? wallet.paths.find(({ musig2 }) => !musig2)?.index : undefined,
  );
  const replace = useTask((call, feeRateSatPerVb: number) => {
    if (kind === 'child')
      return call('spend.child', { wallet: wallet.id, txid: target.finalTxid ?? target.txid, feeRateSatPerVb });
    const input = { ...ref, feeRateSatPerVb, pathIndex };
    return kind === 'cancel' ? call('spend.cancel', input) : call(`spend.${kind}`, { ...input, reducePayment });
  }, openReview);
  const minimum = floor.data?.feeRateSatPerVb;
  const paying =
    target.feeRateSatPerVb === null
      ? ''
      : ` ${t('This one pays {rate}.', { rate: formatFeeRate(target.feeRateSatPerVb) })}`;
  return (
    <FeeDialog
      title={WORDS[asked].title}
      description={`${WORDS[asked].description}${paying}`}
      confirmLabel={WORDS[asked].confirmLabel}
      minimum={minimum}
      action={replace}
      onSubmit={(rate) => void replace.run(rate)}
      onClose={onClose}
    >
      {wallet.paths.length > 1 && kind !== 'child' && (
        <PathChoice
          wallet={wallet}
          usual={{ label: kind === 'cancel' ? t('The owners, who need not wait') : t('The same signers as before') }}
          pathIndex={pathIndex}
          onChange={setPathIndex}
        />
      )}
      {(reducePayment || replace.error?.code === 'needs-reduction') && (
        <Checkbox
          label={t('Take the extra fee from the payment')}
          hint={t('The recipient gets less than before.')}
          checked={reducePayment}
          onChange={setReducePayment}
        />
      )}
    </FeeDialog>
  );
}
