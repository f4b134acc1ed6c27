import { FileUp, Send } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import type { Review } from '../../../shared/api/payments';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Card, EmptyState, Loaded, Screen, useShowMore } from '../../components';
import { contentOf } from '../../components/content-input';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { ImportDialog } from './import-dialog';
import { PaymentRow } from './payment-row';
import { isPending, openReview } from './status';

function Group({ title, payments }: { title: string; payments: Review[] }): ReactNode {
  const [shown, more] = useShowMore(payments, 30);
  if (payments.length === 0) return null;
  return (
    <>
      <Card title={title} flush>
        <ul className="list">
          {shown.map((review) => (
            <PaymentRow key={review.id} review={review} />
          ))}
        </ul>
      </Card>
      {more}
    </>
  );
}

export function PaymentsScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const list = useApi('payment.list', { wallet: wallet.id });
  const [importing, setImporting] = useState(false);
  const load = useTask(
    async (call, file: OutFile) => call('payment.import', { wallet: wallet.id, content: await contentOf(file) }),
    openReview,
  );
  const actions = (
    <>
      <Button icon={FileUp} onClick={() => setImporting(true)}>
        Open a PSBT
      </Button>
      <Button variant="primary" icon={Send} onClick={() => navigate({ screen: 'send', walletId: wallet.id })}>
        New payment
      </Button>
    </>
  );
  return (
    <Screen title="Payments" actions={actions}>
      <Loaded query={list}>
        {({ payments }) => (
          <>
            {payments.length === 0 && (
              <Card>
                <EmptyState icon={Send} title="No payments yet">
                  Start a new payment, or open one that a cosigner made and sent you as a PSBT file. Each waits here
                  until enough cosigners have signed.
                </EmptyState>
              </Card>
            )}
            <Group title="Waiting for you" payments={payments.filter(isPending)} />
            <Group title="On their way" payments={payments.filter(({ status }) => status === 'broadcast')} />
            <Group
              title="Earlier"
              payments={payments.filter(({ status }) => status === 'confirmed' || status === 'conflicted')}
            />
          </>
        )}
      </Loaded>
      {importing && (
        <ImportDialog
          title="Open a PSBT"
          description="A PSBT is a payment that still needs signatures. Quorate checks it before anyone can sign."
          action={load}
          onClose={() => setImporting(false)}
        />
      )}
    </Screen>
  );
}
