import { Ban, Gauge, Pickaxe, RotateCw, Trash2 } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Review } from '../../../../shared/api/payments';
import type { WalletView } from '../../../../shared/api/wallets';
import { plainText } from '../../../../shared/text';
import { ActionStatus, Button, Card, Row } from '../../../components';
import { said, t } from '../../../language';
import { useAction } from '../../../state/action';
import { useSession } from '../../../state/session';
import { SignerList } from '../signing/signer-list';
import { entryOf, isBlocked, isCancelled, isInternal, isPending, isShared, openReview } from '../status';
import { Broadcast } from './broadcast';
import { IncomingPayjoin } from './incoming-payjoin';
import { Reminder } from './reminder';
import type { Replacement } from './replace-dialog';
import { RoundNote, StuckRound } from './rounds';

interface NextStepProps {
  wallet: WalletView;
  review: Review;
  onAsk(what: Replacement | 'delete'): void;
}

/** Of the payment; or, while this version is the one in hand, of its signing. */
function titleFor(review: Review): string {
  const { outcome, advice, signaturesMissing, timeline } = review;
  if (outcome === 'paid') return t('Confirmed');
  if (outcome === 'void') return isCancelled(review) ? t('Cancelled') : t('Not paid');
  if (isBlocked(review)) return t('Do not sign this');
  if (advice.id !== review.id || (advice.step !== 'sign' && advice.step !== 'broadcast')) {
    if (timeline.some(({ state }) => state === 'waiting')) return t('Sent to the network');
    return outcome === 'unsettled' ? t('Unsettled') : t('Not sent');
  }
  if (!review.acknowledged) return t('Read the warnings first');
  if (review.complete) return t('Ready to broadcast');
  if (signaturesMissing === 0) return t('Your side has signed');
  return review.signedBy.length > 0
    ? t('{count, plural, one {# more signature} other {# more signatures}} needed', { count: signaturesMissing })
    : t('{count, plural, one {# signature} other {# signatures}} needed', { count: signaturesMissing });
}

/** Who has signed, and what to do next. */
export function NextStep({ wallet, review, onAsk }: NextStepProps): ReactElement {
  const { practice } = useSession();
  const mine = useAction('practice.mine');
  const { id, walletId, signers, replaces, advice, musig } = review;
  const entry = entryOf(review);
  const live = isPending(review) && !isBlocked(review);
  const incoming = review.origin === 'payjoin-receive';
  const wanted = live && !review.complete && !(incoming && review.signaturesMissing === 0);
  // Kept once the rounds are over, so that the list keeps the keyboard's focus.
  const [attempt, setAttempt] = useState(musig?.attempt);
  if (musig && musig.attempt !== attempt) setAttempt(musig.attempt);
  const hasOtherWay = !incoming && wallet.paths.length > 1;

  function actions(): ReactNode {
    if (isBlocked(review) || (incoming && review.outcome === 'void')) {
      return (
        <Button icon={Trash2} onClick={() => onAsk('delete')}>
          {t('Delete this payment')}
        </Button>
      );
    }
    if (live && incoming) return <IncomingPayjoin review={review} />;
    if (advice.step === 'send-parent' && advice.id) {
      const parent = { walletId, id: advice.id };
      return (
        <Button variant="primary" onClick={() => openReview(parent)}>
          {t('Open the payment that it spends from')}
        </Button>
      );
    }
    if (advice.step === 'retry') {
      return (
        <Button variant="primary" icon={RotateCw} onClick={() => onAsk('retry')}>
          {t('Retry')}
        </Button>
      );
    }
    const again = advice.step === 'send-again' && advice.id === id;
    const sendable = live && review.complete && review.acknowledged && (again || entry?.state === 'signed');
    return (
      <>
        {sendable && <Broadcast review={review} again={again} />}
        {(again || entry?.state === 'waiting') && (
          <Row wrap>
            {practice && !again && (
              <Button variant="primary" icon={Pickaxe} busy={mine.pending} onClick={() => void mine.run({})}>
                {t('Mine it into a block')}
              </Button>
            )}
            <Button icon={Gauge} onClick={() => onAsk(isShared(review) ? 'child' : 'bump')}>
              {t('Speed up')}
            </Button>
            {!incoming && entry?.pays && !isInternal(review) && (
              <Button icon={Ban} onClick={() => onAsk('cancel')}>
                {t('Cancel payment')}
              </Button>
            )}
          </Row>
        )}
      </>
    );
  }

  return (
    <Card title={<span aria-live="polite">{titleFor(review)}</span>} description={said(advice.sentence)}>
      {wanted && <p className="small muted">{plainText(said(wallet.paths[review.pathIndex]?.who ?? ''))}.</p>}
      {wanted && musig && <RoundNote wallet={wallet} review={review} turn={musig} />}
      <SignerList
        // What went wrong in one attempt must not stay on the screen in the next.
        key={attempt}
        wallet={wallet}
        subject={{ kind: 'payment', id, signers, musig }}
        state={!wanted ? 'closed' : review.acknowledged ? 'open' : 'held'}
        reminder={<Reminder review={review} />}
      />
      {wanted && musig && (
        <StuckRound id={id} onOtherSigners={hasOtherWay ? () => onAsk(entry?.pays ? 'reroute' : 'cancel') : null} />
      )}
      {actions()}
      <ActionStatus action={mine} />
      {wanted && review.payjoinEndpoint && review.origin !== 'payjoin-proposal' && (
        <p className="small muted">
          {t('The receiver offers payjoin, which takes a second round of signing after this one.')}
        </p>
      )}
      {isPending(review) && review.origin === 'payjoin-proposal' && replaces && (
        <>
          <p className="small muted">
            {t(
              'This is the receiver’s version, with their coin added. The original is still signed, and they may broadcast it.',
            )}
          </p>
          <Button onClick={() => openReview({ walletId, id: replaces })}>{t('Go to the original')}</Button>
        </>
      )}
    </Card>
  );
}
