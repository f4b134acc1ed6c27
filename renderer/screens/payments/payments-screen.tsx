import { FileUp, Send } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Card, EmptyState, Loaded, Screen, useShowMore } from '../../components';
import { contentOf } from '../../components/content-input';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { Inbox } from '../remote/inbox';
import { ImportDialog } from './import-dialog';
import { PaymentRow } from './payment-row';
import { isBlocked, needsAttention, openReview, type PaymentRowData, paymentsIn } from './status';
import { StillValid } from './still-valid';

function Group({ title, payments }: { title: string; payments: PaymentRowData[] }): ReactNode {
  const [shown, more] = useShowMore(payments, 30);
  if (payments.length === 0) return null;
  return (
    <>
      <Card title={title} flush>
        <ul className="list">
          {shown.map((row) => (
            <PaymentRow key={row.lead.id} {...row} />
          ))}
        </ul>
      </Card>
      {more}
    </>
  );
}

const GROUPS = [t('Waiting for you'), t('On their way'), t('Earlier')] as const;

function groupOf({ lead }: PaymentRowData): (typeof GROUPS)[number] {
  if (lead.outcome === 'paid' || (lead.outcome === 'void' && !needsAttention(lead))) return t('Earlier');
  return needsAttention(lead) || isBlocked(lead) ? t('Waiting for you') : t('On their way');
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
        {t('Open a PSBT')}
      </Button>
      <Button variant="primary" icon={Send} onClick={() => navigate({ screen: 'send', walletId: wallet.id })}>
        {t('New payment')}
      </Button>
    </>
  );
  return (
    <Screen title={t('Payments')} terms={['psbt']} actions={actions}>
      <Loaded query={list}>
        {({ payments, stillValid }) => (
          <>
            <StillValid wallet={wallet} deleted={stillValid} />
            <Inbox walletId={wallet.id} />
            {payments.length + stillValid.length === 0 && (
              <Card>
                <EmptyState icon={Send} title={t('No payments yet')}>
                  {t(
                    'Start a new payment, or open one that a cosigner made and sent you as a PSBT file. Each waits here until enough cosigners have signed.',
                  )}
                </EmptyState>
              </Card>
            )}
            {GROUPS.map((title) => (
              <Group
                key={title}
                title={title}
                payments={paymentsIn(payments).filter((row) => groupOf(row) === title)}
              />
            ))}
          </>
        )}
      </Loaded>
      {importing && (
        <ImportDialog
          title={t('Open a PSBT')}
          description={t('A PSBT is a payment that still needs signatures. Quorate checks it before anyone can sign.')}
          action={load}
          onClose={() => setImporting(false)}
        />
      )}
    </Screen>
  );
}
