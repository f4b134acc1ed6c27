import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { ActionStatus, Button, Card, Row } from '../../../components';
import { t } from '../../../language';
import { useAction } from '../../../state/action';
import { navigate } from '../../../state/navigation';
import { useSession } from '../../../state/session';
import { isBlocked, isPending, openReview, outputsIn } from '../status';

/** In practice, shows what a thief's copy of a payment looks like, and that it is caught. */
export function TamperLesson({ review }: { review: Review }): ReactNode {
  const { practice } = useSession();
  const tamper = useAction('practice.tamper', openReview);
  if (!practice || !isPending(review)) return null;
  if (review.findings.some(({ code }) => code === 'false-change')) {
    return (
      <Card title={t('Caught')}>
        <p className="muted">
          {t(
            'This copy claims that its change comes back to you, and a wallet that believed it would hide that output. Quorate works out your addresses by itself, and this is not one of them.',
          )}
        </p>
        <Row>
          <Button onClick={() => navigate({ screen: 'payments', walletId: review.walletId })}>
            {t('Back to payments')}
          </Button>
        </Row>
      </Card>
    );
  }
  if (isBlocked(review) || outputsIn(review, 'change').length === 0) return null;
  return (
    <Card
      title={t('What if a thief changed it?')}
      description={t('Make a copy whose change is diverted. This payment stays as it is.')}
    >
      <Row>
        <Button icon={FlaskConical} busy={tamper.pending} onClick={() => void tamper.run({ id: review.id })}>
          {t('See a tampered copy caught')}
        </Button>
      </Row>
      <ActionStatus action={tamper} />
    </Card>
  );
}
