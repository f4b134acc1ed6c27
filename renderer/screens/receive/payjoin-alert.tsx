import { type ReactNode, useEffect, useState } from 'react';
import { Button, Callout } from '../../components';
import { rich, t } from '../../language';
import { useApi } from '../../state/api';
import { formatDateTime } from '../../state/dates';
import { navigate, useRoute } from '../../state/navigation';

function Countdown({ deadline }: { deadline: number }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return t('{max, plural, one {# second} other {# seconds}}', {
    max: Math.max(0, Math.round((deadline - now) / 1000)),
  });
}

/** A payjoin sender waits only so long, so this shows above every screen. */
export function PayjoinAlert(): ReactNode {
  const direct = useApi('payjoin.status', {}).data;
  const mailboxes = useApi('payjoin.mailboxes', {}).data?.mailboxes ?? [];
  const receipt = [direct, ...mailboxes].find((each) => each?.state === 'signing' && each.paymentId);
  const route = useRoute();
  if (!receipt?.walletId || !receipt.paymentId) return null;
  const { walletId, paymentId: id, deadline } = receipt;
  const sign = !('id' in route && route.id === id) && (
    <Button size="small" variant="primary" onClick={() => navigate({ screen: 'payment', walletId, id })}>
      {t('Review and sign')}
    </Button>
  );
  return (
    <aside className="stage-alert" aria-label={t('Payjoin')}>
      <Callout
        tone="warn"
        title={<span role="alert">{t('A payjoin sender is waiting for your signatures')}</span>}
        actions={sign}
      >
        {deadline &&
          rich('After {value}, their ordinary payment is used instead.', {
            value: receipt === direct ? <Countdown deadline={deadline} /> : formatDateTime(deadline),
          })}
      </Callout>
    </aside>
  );
}
