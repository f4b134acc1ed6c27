import { said, t } from '../../language';
import { navigate } from '../../state/navigation';
import './overview.css';
import { RefreshCw, ShieldCheck } from 'lucide-react';
import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Card, ErrorNote, IconButton, Loaded, Screen, UserText } from '../../components';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { PaymentRow } from '../payments/payment-row';
import { BalanceCard, isScanning } from './balance-card';
import { HistoryCard } from './history-card';
import { useOpenPayments } from './open-payments';
import { Reminders } from './reminders';

export function OverviewScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const balance = useApi('chain.balance', { wallet: wallet.id });
  const sync = useAction('chain.sync');
  const open = useOpenPayments(wallet.id);
  const scanning = balance.data !== undefined && isScanning(balance.data);

  return (
    <Screen
      title={<UserText>{wallet.name}</UserText>}
      description={<UserText>{said(wallet.paths.length > 1 ? wallet.summary : (wallet.paths[0]?.who ?? ''))}</UserText>}
      actions={
        <>
          <Button
            variant="ghost"
            size="small"
            icon={ShieldCheck}
            onClick={() => navigate({ screen: 'cosigners', walletId: wallet.id })}
          >
            {t('Is this wallet safe?')}
          </Button>
          <IconButton
            icon={RefreshCw}
            label={t('Check for new payments')}
            busy={sync.pending}
            onClick={() => void sync.run({ wallet: wallet.id })}
          />
        </>
      }
    >
      <Loaded query={balance}>{(data) => <BalanceCard walletId={wallet.id} balance={data} />}</Loaded>
      {!balance.data?.problem && <ErrorNote error={sync.error} />}
      {/* These read the whole history, so the balance goes first. */}
      {!balance.isPending && <Reminders wallet={wallet} />}
      {open.length > 0 && (
        <Card title={t('Waiting for you')} flush>
          <ul className="list">
            {open.slice(0, 5).map((row) => (
              <PaymentRow key={row.lead.id} {...row} />
            ))}
          </ul>
        </Card>
      )}
      {!balance.isPending && <HistoryCard wallet={wallet} scanning={scanning} />}
    </Screen>
  );
}
