import { ArrowDown, Ban, Download, Gauge, Trash2 } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Review } from '../../../shared/api/payments';
import type { WalletView } from '../../../shared/api/wallets';
import { Badge, Button, Callout, ErrorNote, Loaded, Menu, type MenuItem, Screen, UserText } from '../../components';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { formatDateTime } from '../../state/dates';
import { saveFile } from '../../state/files';
import { Checks } from './review/checks';
import { DeleteDialog } from './review/delete-dialog';
import { Diagram } from './review/diagram';
import { Gone } from './review/gone';
import { Identity } from './review/identity';
import { NextStep } from './review/next-step';
import { ReplaceDialog, type Replacement } from './review/replace-dialog';
import { Summary } from './review/summary';
import { TamperLesson } from './review/tamper-lesson';
import { isBlocked, isInternal, isPending, isShared, originOf, stateOf, titleOf } from './status';
import './review/review.css';

/** In a small window, or under a long batch, what to do next is out of sight. */
function goToNextStep(review: Review): void {
  const target = document.getElementById(review.acknowledged || isBlocked(review) ? 'review-next' : 'review-checks');
  target?.scrollIntoView({ block: 'start' });
  target?.focus({ preventScroll: true });
}

export function ReviewScreen({ wallet, id }: { wallet: WalletView; id: string }): ReactElement {
  const query = useApi('payment.show', { id });
  const review = query.data;
  const [asking, setAsking] = useState<Replacement | 'delete' | null>(null);
  const save = useAction('payment.export', saveFile);

  if (query.error?.code === 'no-such-payment') return <Gone walletId={wallet.id} last={review} />;

  function menuFor(shown: Review): MenuItem[] {
    const withheld = isBlocked(shown) || shown.status === 'conflicted' || (isPending(shown) && !shown.acknowledged);
    const saving = (label: string, format: 'psbt' | 'base64' | 'hex', disabled = withheld): MenuItem => ({
      label,
      icon: Download,
      disabled,
      onSelect: () => void save.run({ id, format }),
    });
    const fixed =
      isBlocked(shown) ||
      shown.status === 'confirmed' ||
      shown.status === 'conflicted' ||
      shown.origin === 'payjoin-receive';
    return [
      saving('Save as a PSBT file', 'psbt'),
      saving('Save as PSBT text', 'base64'),
      saving('Save the signed transaction', 'hex', withheld || !shown.complete),
      { label: 'Raise the fee', icon: Gauge, disabled: fixed || isShared(shown), onSelect: () => setAsking('bump') },
      {
        label: 'Cancel on the network',
        icon: Ban,
        disabled: fixed || !shown.complete || isInternal(shown),
        onSelect: () => setAsking('cancel'),
      },
      {
        label: 'Delete',
        icon: Trash2,
        danger: true,
        disabled: shown.status === 'broadcast',
        onSelect: () => setAsking('delete'),
      },
    ];
  }

  return (
    <Screen
      title={review ? <UserText>{titleOf(review)}</UserText> : 'Payment'}
      description={review && [formatDateTime(review.createdAt), originOf(review)].filter(Boolean).join(' · ')}
      back={{ label: 'Payments', to: { screen: 'payments', walletId: wallet.id } }}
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
                Next step
              </Button>
            )}
            <Menu label="More for this payment" items={menuFor(review)} />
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
                  <Callout tone="danger" title="Quorate has blocked this payment. Do not sign it anywhere." />
                  <Checks review={loaded} />
                </>
              )}
              <Summary review={loaded} />
              {!isBlocked(loaded) && <Checks review={loaded} />}
            </div>
            <div id="review-next" className="review-side stack gap-4" tabIndex={-1}>
              <NextStep wallet={wallet} review={loaded} onAsk={setAsking} />
              <TamperLesson review={loaded} />
            </div>
            <div className="stack gap-4">
              <Diagram review={loaded} />
              <Identity review={loaded} />
            </div>
          </div>
        )}
      </Loaded>
      {review && asking === 'delete' && <DeleteDialog review={review} onClose={() => setAsking(null)} />}
      {review && asking && asking !== 'delete' && (
        <ReplaceDialog review={review} kind={asking} onClose={() => setAsking(null)} />
      )}
    </Screen>
  );
}
