import { Inbox } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Review } from '../../../../shared/api/payments';
import { Button, Card, EmptyState, Screen } from '../../../components';
import { t } from '../../../language';
import { navigate } from '../../../state/navigation';

/** For a payment removed while it was on the screen, as an incoming payjoin is when its time runs out. */
export function Gone({ walletId, last }: { walletId: string; last: Review | undefined }): ReactElement {
  const payjoin = last?.origin === 'payjoin-receive';
  const history = <Button onClick={() => navigate({ screen: 'overview', walletId })}>{t('See the history')}</Button>;
  return (
    <Screen title={t('Payment')} back={{ label: t('Payments'), to: { screen: 'payments', walletId } }}>
      <Card>
        <EmptyState
          icon={Inbox}
          title={payjoin ? t('The payjoin did not complete') : t('This payment was deleted')}
          action={history}
        >
          {payjoin
            ? t(
                'There is nothing more to sign. The sender’s ordinary payment takes its place, and shows in the history once it is broadcast.',
              )
            : t('Its coins are free for other payments.')}
        </EmptyState>
      </Card>
    </Screen>
  );
}
