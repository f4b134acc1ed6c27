import { useQueries } from '@tanstack/react-query';
import { ChevronRight } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Balance } from '../../../shared/api/chain';
import type { WalletView } from '../../../shared/api/wallets';
import { Amount, Badge, Card, Fiat, Row, Screen, UserText } from '../../components';
import { said, t } from '../../language';
import { call, useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { isScanning } from './balance-card';
import { WalletMark } from './wallet-mark';

const satsOf = (balance: Balance | undefined): number =>
  balance ? balance.confirmedSats + balance.unconfirmedSats : 0;
const isSure = (balance: Balance | undefined): boolean => !!balance && !isScanning(balance) && !balance.problem;

function WalletRow({ wallet, balance }: { wallet: WalletView; balance: Balance | undefined }): ReactElement {
  return (
    <li>
      <button type="button" className="list-row" onClick={() => navigate({ screen: 'overview', walletId: wallet.id })}>
        <span className="grow">
          <span className="choice-title">
            <UserText>{wallet.name}</UserText>
          </span>{' '}
          <span className="choice-text">{said(wallet.summary)}</span>
        </span>
        <WalletMark wallet={wallet} />
        {balance && !isSure(balance) && <Badge tone="warn">{t('Not final')}</Badge>}
        <span className="strong">{balance && <Amount sats={satsOf(balance)} />}</span>
        <ChevronRight className="muted" aria-hidden />
      </button>
    </li>
  );
}

export function WalletsScreen(): ReactElement {
  const wallets = useApi('wallet.list', {}).data?.wallets ?? [];
  const balances = useQueries({
    queries: wallets.map(({ id }) => ({
      queryKey: ['chain.balance', { wallet: id }],
      queryFn: () => call('chain.balance', { wallet: id }),
    })),
  }).map(({ data }) => data);
  // A wallet that was imported twice holds its money once.
  const distinct = new Map(wallets.map(({ shortId }, at) => [shortId, satsOf(balances[at])]));
  const total = [...distinct.values()].reduce((sum, sats) => sum + sats, 0);
  return (
    <Screen title={t('All wallets')}>
      <Card>
        <section aria-label={t('Total balance')}>
          <Row>
            <span className="muted">{t('In all')}</span>
            {!balances.every(isSure) && <Badge tone="warn">{t('Not final')}</Badge>}
          </Row>
          <Amount sats={total} size="large" />
          <Fiat sats={total} />
        </section>
      </Card>
      <Card flush>
        <ul className="list">
          {wallets.map((wallet, at) => (
            <WalletRow key={wallet.id} wallet={wallet} balance={balances[at]} />
          ))}
        </ul>
      </Card>
    </Screen>
  );
}
