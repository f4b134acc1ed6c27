import { type ReactElement, useEffect, useState } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { ActionStatus, Button, Callout } from '../../../components';
import { useTask } from '../../../state/action';
import { useApi } from '../../../state/api';
import { navigate } from '../../../state/navigation';
import { count } from '../../../state/words';

function Countdown({ deadline }: { deadline: number }): ReactElement {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <Callout
      tone="warn"
      title={`The sender waits ${count(Math.max(0, Math.round((deadline - now) / 1000)), 'more second')}`}
    >
      If it is not signed by then, their ordinary payment is broadcast instead. You are paid either way.
    </Callout>
  );
}

/** The sender, not this wallet, finishes and broadcasts an incoming payjoin. */
export function IncomingPayjoin({ review }: { review: Review }): ReactElement {
  const receipt = useApi('payjoin.status', {}).data;
  const fallback = useTask(async (call) => {
    await call('payjoin.fallback', { id: review.id });
    // This version is gone now, and the sender's shows in the history.
    navigate({ screen: 'overview', walletId: review.walletId });
  });
  if (receipt?.state === 'signing' && receipt.paymentId === review.id && receipt.deadline !== null) {
    return <Countdown deadline={receipt.deadline} />;
  }
  return (
    <>
      <p className="muted">
        The sender signs last and broadcasts. If they never do, their ordinary payment still pays you.
      </p>
      <Button busy={fallback.pending} onClick={() => void fallback.run()}>
        Broadcast their ordinary payment
      </Button>
      <ActionStatus action={fallback} />
    </>
  );
}
