import { ArrowDown, Ban, CopyPlus, Download, Gauge, Pencil, RotateCw, Trash2 } from 'lucide-react';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { Review } from '../../../shared/api/payments';
import type { WalletView } from '../../../shared/api/wallets';
import { Badge, Button, Callout, ErrorNote, Loaded, Menu, type MenuItem, Screen, UserText } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { formatDateTime } from '../../state/dates';
import { saveFile } from '../../state/files';
import { SharingCard } from '../remote/sharing-card';
import { isCopyable, openCopy } from './copy';
import { Checks } from './review/checks';
import { DeleteDialog } from './review/delete-dialog';
import { Diagram } from './review/diagram';
import { Gone } from './review/gone';
import { Identity } from './review/identity';
import { NextStep } from './review/next-step';
import { ReplaceDialog, type Replacement } from './review/replace-dialog';
import { Summary } from './review/summary';
import { TamperLesson } from './review/tamper-lesson';
import { Timeline } from './review/timeline';
import { entryOf, isBlocked, isInternal, isPending, isShared, originOf, stateOf, titleOf } from './status';
import './review/review.css';

/** In a small window, or under a long batch, what to do next is out of sight. */
function goToNextStep(review: Review): void {
  const target = document.getElementById(review.acknowledged || isBlocked(review) ? 'review-next' : 'review-checks');
  target?.scrollIntoView({ block: 'start' });
  target?.focus({ preventScroll: true });
}

/** A payment's page. It shows one version at a time, and moves on by itself from one that a block has ruled out. */
export function ReviewScreen({ wallet, id: openedId }: { wallet: WalletView; id: string }): ReactElement {
  const [{ id, picked }, setShown] = useState({ id: openedId, picked: false });
  const query = useApi('payment.show', { id }, { keepPrevious: true });
  const review = query.data;
  // A payjoin's proposal may arrive hours after its original was left on the screen.
  const proposed = review?.timeline.some((entry) => entry.id === review.leadId && entry.origin === 'payjoin-proposal');
  const seenAlone = useRef(false);
  seenAlone.current ||= review?.timeline.length === 1;
  const passed = review?.id === id && (entryOf(review)?.state === 'ruled-out' || (proposed && seenAlone.current));
  const successorId = !picked && passed ? review.leadId : id;
  useEffect(() => setShown((shown) => ({ ...shown, id: successorId })), [successorId]);
  const show = (next: string): void => setShown({ id: next, picked: true });
  const [asking, setAsking] = useState<Replacement | 'delete' | null>(null);
  const paying = useApi('payment.show', review ? { id: review.payingId } : null).data;
  const save = useAction('payment.export', saveFile);

  if (query.error?.code === 'no-such-payment') return <Gone walletId={wallet.id} last={review} />;

  function menuFor(shown: Review): MenuItem[] {
    const withheld = isBlocked(shown) || shown.status === 'conflicted' || (isPending(shown) && !shown.acknowledged);
    const saving = (label: string, format: 'psbt' | 'base64' | 'hex', disabled = withheld): MenuItem => ({
      label,
      icon: Download,
      disabled,
      onSelect: () => void save.run({ id: shown.id, format }),
    });
    const settled =
      isBlocked(shown) || shown.outcome === 'paid' || shown.outcome === 'void' || shown.origin === 'payjoin-receive';
    const fixed = settled || shown.status === 'conflicted';
    const editable = shown.outcome === 'unsent' && shown.timeline.length === 1 && isCopyable(shown);
    return [
      { label: t('Edit'), icon: Pencil, disabled: !editable, onSelect: () => openCopy(shown, 'edit') },
      {
        label: t('Duplicate'),
        icon: CopyPlus,
        disabled: !paying || !isCopyable(paying),
        onSelect: () => paying && openCopy(paying, 'duplicate'),
      },
      saving(t('Save as a PSBT file'), 'psbt'),
      saving(t('Save as PSBT text'), 'base64'),
      saving(t('Save the signed transaction'), 'hex', withheld || !shown.complete),
      { label: t('Raise the fee'), icon: Gauge, disabled: fixed || isShared(shown), onSelect: () => setAsking('bump') },
      {
        label: t('Cancel on the network'),
        icon: Ban,
        disabled: settled || (shown.outcome === 'unsent' && !shown.complete) || isInternal(shown),
        onSelect: () => setAsking('cancel'),
      },
      {
        label: t('Retry'),
        icon: RotateCw,
        disabled: (shown.outcome !== 'unsettled' && shown.outcome !== 'void') || shown.origin === 'payjoin-receive',
        onSelect: () => setAsking('retry'),
      },
      {
        label: t('Delete'),
        icon: Trash2,
        danger: true,
        disabled: shown.status === 'broadcast',
        onSelect: () => setAsking('delete'),
      },
    ];
  }

  return (
    <Screen
      title={review ? <UserText>{titleOf(paying ?? review)}</UserText> : t('Payment')}
      description={review && [formatDateTime(review.createdAt), originOf(review)].filter(Boolean).join(' · ')}
      back={{ label: t('Payments'), to: { screen: 'payments', walletId: wallet.id } }}
      width="wide"
      actions={
        review && (
          <>
            <Badge tone={stateOf(review).tone}>{stateOf(review).words}</Badge>
            {isPending(review) && (
              <Button
                size="small"
                icon={ArrowDown}
                className={review.acknowledged || isBlocked(review) ? 'review-jump' : ''}
                onClick={() => goToNextStep(review)}
              >
                {t('Next step')}
              </Button>
            )}
            <Menu label={t('More for this payment')} items={menuFor(review)} />
          </>
        )
      }
    >
      <ErrorNote error={save.error} />
      <Loaded query={query}>
        {(loaded) => (
          <div className="review-grid">
            <div className="stack gap-4">
              {isBlocked(loaded) && (
                <>
                  <Callout tone="danger" title={t('Quorate has blocked this payment. Do not sign it anywhere.')} />
                  <Checks review={loaded} />
                </>
              )}
              {loaded.id !== loaded.leadId && (
                <Callout
                  actions={
                    <Button size="small" onClick={() => show(loaded.leadId)}>
                      {t('Show the current one')}
                    </Button>
                  }
                >
                  {t('This is another version of the payment than the current one.')}
                </Callout>
              )}
              <Summary review={loaded} />
              {!isBlocked(loaded) && <Checks review={loaded} />}
            </div>
            <div id="review-next" className="review-side stack gap-4" tabIndex={-1}>
              <NextStep key={loaded.id} wallet={wallet} review={loaded} onAsk={setAsking} />
              <SharingCard review={loaded} />
              <Timeline review={loaded} onShow={show} />
              <TamperLesson review={loaded} />
            </div>
            <div className="stack gap-4">
              <Diagram review={loaded} />
              <Identity review={loaded} />
            </div>
          </div>
        )}
      </Loaded>
      {review && asking === 'delete' && (
        <DeleteDialog review={review} onCancelInstead={() => setAsking('cancel')} onClose={() => setAsking(null)} />
      )}
      {review && asking && asking !== 'delete' && (
        <ReplaceDialog wallet={wallet} target={review} kind={asking} onClose={() => setAsking(null)} />
      )}
    </Screen>
  );
}
