import { type ReactElement, type ReactNode, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Amount, Button, Callout, UserText } from '../../components';
import { listWords, rich, said, t } from '../../language';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { opensWords, useNextOpening } from '../coins/openings';
import { CalendarButton, RefreshDialog } from '../coins/refresh';
import { unconfirmed } from '../cosigners/standing';

function RecoveryWarning({ wallet }: { wallet: WalletView }): ReactNode {
  const due = useApi('coin.due', { wallet: wallet.id }).data;
  const next = useNextOpening(wallet);
  const [asking, setAsking] = useState(false);
  if (!due || !next) return null;
  const when = opensWords(next);
  const title = next.inBlocks === 0 ? t('The recovery path is open') : t('The recovery path opens {when}', { when });
  const recover = (
    <Button size="small" variant="ghost" onClick={() => navigate({ screen: 'recovery', walletId: wallet.id })}>
      {t('I am an heir')}
    </Button>
  );
  if (due.count === 0)
    return (
      <Callout
        title={title}
        actions={
          <>
            {next.inBlocks > 0 && <CalendarButton walletId={wallet.id} />}
            {recover}
          </>
        }
      />
    );
  const actions = (
    <>
      <Button size="small" onClick={() => setAsking(true)}>
        {t('Refresh the coins')}
      </Button>
      {recover}
    </>
  );
  const who = <UserText>{said(wallet.paths[next.pathIndex]?.who ?? '')}</UserText>;
  const coins = t('{count, plural, one {# coin} other {# coins}}', { count: due.count });
  return (
    <>
      <Callout tone="warn" title={title} actions={actions}>
        {next.inBlocks === 0 ? (
          <p>
            {rich(
              '{who} can now spend {coins} worth {amount}. If that is not what you want, refreshing restarts the delay.',
              { who, coins, amount: <Amount sats={due.sats} /> },
            )}
          </p>
        ) : (
          <p>
            {rich(
              '{who} will then be able to spend {coins} worth {amount}. If that is not what you want, refreshing restarts the delay.',
              { who, coins, amount: <Amount sats={due.sats} /> },
            )}
          </p>
        )}
      </Callout>
      {asking && <RefreshDialog walletId={wallet.id} onClose={() => setAsking(false)} />}
    </>
  );
}

/** What needs the user's attention, the most urgent first. */
export function Reminders({ wallet }: { wallet: WalletView }): ReactElement {
  const waiting = unconfirmed(wallet);
  const unsaved = wallet.descriptorSavedAt === null;
  const due = wallet.cosigners.filter(({ checkDue }) => checkDue);
  const go = (screen: 'secure' | 'cosigners', label: string): ReactElement => (
    <Button size="small" onClick={() => navigate({ screen, walletId: wallet.id })}>
      {label}
    </Button>
  );
  return (
    <>
      <RecoveryWarning wallet={wallet} />
      {(unsaved || waiting.length > 0) && (
        <Callout tone={unsaved ? 'warn' : 'info'} actions={go('secure', t('Finish set-up'))}>
          {unsaved && `${t('There may be no copy of this wallet away from this computer.')} `}
          {waiting.length > 0 &&
            t('The first address has yet to be confirmed on {waiting, plural, one {# device} other {# devices}}.', {
              waiting: waiting.length,
            })}
        </Callout>
      )}
      {due.length > 0 && (
        <Callout actions={go('cosigners', t('Check the keys'))}>
          {rich('{map} last signed over six months ago, or never.', {
            map: <UserText>{listWords(due.map(({ name }) => name))}</UserText>,
          })}
        </Callout>
      )}
    </>
  );
}
