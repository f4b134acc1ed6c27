import { RadioTower, Shuffle } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { ActionStatus, Amount, Button, ConfirmDialog, toast } from '../../../components';
import { rich, t } from '../../../language';
import { useAction } from '../../../state/action';
import { useApi } from '../../../state/api';
import { isInternal, leavingSats, openReview } from '../status';
import { MailboxOffer } from './payjoin-offer';

/** The last step of a fully signed payment: straight to the network, or by way of the receiver's payjoin. */
export function Broadcast({ review, again }: { review: Review; again: boolean }): ReactElement {
  const { id, payjoinEndpoint } = review;
  const [confirming, setConfirming] = useState(false);
  const broadcast = useAction('payment.broadcast', () => toast(t('Sent to the network')));
  const payjoin = useAction('payjoin.send', openReview);
  const offered =
    !again && payjoinEndpoint !== null && review.origin !== 'payjoin-proposal' && review.replacedBy.length === 0;
  const offer = useApi('payjoin.offer', offered ? { id } : null).data;
  const failed = payjoin.error !== null || offer?.state === 'ended';
  return (
    <>
      {offered && offer?.version === 2 && <MailboxOffer id={id} offer={offer} />}
      {offered && offer?.version === 1 && (
        <>
          <p className="muted">
            {t(
              'Payjoin sends this signed payment to the receiver, who adds a coin, and you sign their version again. They may broadcast this one meanwhile. If anything fails, it stays ready here.',
            )}
          </p>
          <Button
            variant={payjoin.error ? 'secondary' : 'primary'}
            icon={Shuffle}
            busy={payjoin.pending}
            onClick={() => void payjoin.run({ id })}
          >
            {t('Try payjoin')}
          </Button>
          <ActionStatus action={payjoin} cancellable />
        </>
      )}
      <Button
        variant={offered && !failed ? 'secondary' : 'primary'}
        icon={RadioTower}
        disabled={payjoin.pending}
        busy={broadcast.pending}
        // Once others may hold the signed payment, sending it is already decided.
        onClick={() => (again || payjoin.error ? void broadcast.run({ id }) : setConfirming(true))}
      >
        {again ? t('Send again') : offered ? t('Broadcast without payjoin') : t('Broadcast')}
      </Button>
      {!confirming && <ActionStatus action={broadcast} />}
      {confirming && (
        <ConfirmDialog
          title={t('Broadcast this payment?')}
          confirmLabel={t('Broadcast now')}
          action={broadcast}
          onConfirm={() => void broadcast.run({ id })}
          onClose={() => setConfirming(false)}
        >
          <p>
            {rich('{part} {value} Once it is confirmed, nobody can undo it.', {
              part: (
                <span className="strong">
                  <Amount sats={leavingSats(review)} />
                </span>
              ),
              value: isInternal(review)
                ? t('is paid as the fee, and the rest stays in this wallet.')
                : t('leaves this wallet, fee included.'),
            })}
          </p>
          {broadcast.error && (
            <p className="muted">
              {t('The signatures are kept, so you can try again later. Do not make a second payment instead.')}
            </p>
          )}
        </ConfirmDialog>
      )}
    </>
  );
}
