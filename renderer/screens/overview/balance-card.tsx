import { ArrowDownLeft, ArrowUpRight } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { Balance } from '../../../shared/api/chain';
import { Amount, Badge, Button, Callout, Card, Fiat, Findings, Row } from '../../components';
import { rich, said, t } from '../../language';
import { timeAgo } from '../../state/dates';
import { navigate } from '../../state/navigation';
import { BalanceChart } from './balance-chart';
import { ScanState } from './scan-state';

export function isScanning({ scan }: Balance): boolean {
  return scan === 'needed' || scan === 'running';
}

function Freshness({ walletId, balance }: { walletId: string; balance: Balance }): ReactNode {
  if (balance.problem) {
    const title = balance.syncedAt
      ? t('Last updated {ago}', { ago: timeAgo(balance.syncedAt) })
      : t('The balance is not known yet');
    const toNode = (
      <Button size="small" onClick={() => navigate({ screen: 'node' })}>
        {t('Check the node')}
      </Button>
    );
    return (
      <Callout tone="warn" title={title} actions={toNode}>
        {said(balance.problem.message)}
      </Callout>
    );
  }
  return isScanning(balance) && <ScanState walletId={walletId} balance={balance} />;
}

export function BalanceCard({ walletId, balance }: { walletId: string; balance: Balance }): ReactElement {
  const { confirmedSats, unconfirmedSats, immatureSats, problem } = balance;
  const totalSats = confirmedSats + unconfirmedSats;
  const move = (
    <Button size="small" onClick={() => navigate({ screen: 'replace-key', walletId })}>
      {t('Move the money')}
    </Button>
  );
  return (
    <Card>
      <section className="balance" aria-label={t('Balance')}>
        <div>
          <Row>
            <span className="muted">{t('Balance')}</span>
            {isScanning(balance) ? (
              <Badge tone="warn">{t('Not final')}</Badge>
            ) : (
              problem && <Badge tone="warn">{t('Out of date')}</Badge>
            )}
          </Row>
          {/* Before the first scan, a zero would be a guess. */}
          {isScanning(balance) && totalSats === 0 ? (
            <div className="amount muted" data-size="large">
              —
            </div>
          ) : (
            <Amount sats={totalSats} size="large" />
          )}
          {totalSats > 0 && <Fiat sats={totalSats} />}
          {unconfirmedSats !== 0 && (
            <p className="muted small">
              {rich('Of which {amount} is waiting for a block', { amount: <Amount sats={unconfirmedSats} /> })}
            </p>
          )}
          {immatureSats > 0 && (
            <p className="muted small">
              {rich('And {amount} newly mined, spendable after 100 blocks', { amount: <Amount sats={immatureSats} /> })}
            </p>
          )}
        </div>
        <Row>
          <Button icon={ArrowDownLeft} onClick={() => navigate({ screen: 'receive', walletId })}>
            {t('Receive')}
          </Button>
          <Button variant="primary" icon={ArrowUpRight} onClick={() => navigate({ screen: 'send', walletId })}>
            {t('Send')}
          </Button>
        </Row>
      </section>
      <Freshness walletId={walletId} balance={balance} />
      <Findings findings={balance.findings} extra={({ code }) => code === 'replaced-wallet-funded' && move} />
      <BalanceChart walletId={walletId} />
    </Card>
  );
}
