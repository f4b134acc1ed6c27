import { type ReactElement, type ReactNode, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { describeBlocks, isDelayed } from '../../../shared/policy-words';
import { count, listWords } from '../../../shared/words';
import { Amount, Button, Callout, UserText } from '../../components';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { unconfirmed } from '../cosigners/standing';
import { FeeDialog } from '../send/fee-dialog';

function RecoveryWarning({ wallet }: { wallet: WalletView }): ReactNode {
  const due = useApi('coin.due', { wallet: wallet.id }).data;
  const [asking, setAsking] = useState(false);
  const refresh = useAction('spend.refresh', ({ id }) => navigate({ screen: 'payment', walletId: wallet.id, id }));
  if (!due?.count) return null;
  const opens = due.soonestInBlocks ? `opens in ${describeBlocks(due.soonestInBlocks)}` : 'is open';
  const action = (
    <Button size="small" onClick={() => setAsking(true)}>
      Refresh the coins
    </Button>
  );
  return (
    <>
      <Callout tone="warn" title={`The recovery path ${opens}`} actions={action}>
        <UserText>{wallet.paths.find(isDelayed)?.who ?? 'The later keys'}</UserText>{' '}
        {due.soonestInBlocks ? 'will then be able to' : 'can now'} spend {count(due.count, 'coin')} worth{' '}
        <Amount sats={due.sats} />. If that is not what you want, refreshing restarts the delay.
      </Callout>
      {asking && (
        <FeeDialog
          title="Refresh the coins"
          description="They move to a new address of this same wallet, which restarts their delay. It costs a fee, and needs signing like any payment."
          confirmLabel="Review it"
          action={refresh}
          onSubmit={(feeRateSatPerVb) => void refresh.run({ wallet: wallet.id, feeRateSatPerVb })}
          onClose={() => setAsking(false)}
        />
      )}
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
        <Callout tone={unsaved ? 'warn' : 'info'} actions={go('secure', 'Finish set-up')}>
          {unsaved && 'There may be no copy of this wallet away from this computer. '}
          {waiting.length > 0 && `The first address has yet to be confirmed on ${count(waiting.length, 'device')}.`}
        </Callout>
      )}
      {due.length > 0 && (
        <Callout actions={go('cosigners', 'Check the keys')}>
          <UserText>{listWords(due.map(({ name }) => name))}</UserText> last signed over six months ago, or never.
        </Callout>
      )}
    </>
  );
}
