import type { ReactNode } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { plainText } from '../../../shared/text';
import { t } from '../../language';
import { Button, Callout } from '..';
import { DeviceProgress } from './device-progress';
import type { DeviceTask } from './device-task';
import { PolicyComparison } from './policy-comparison';

interface Props {
  wallet: WalletView;
  task: DeviceTask<unknown>;
  compare?(items: string[]): ReactNode;
  /** For a task that is itself the registration. */
  onSeveralKeys?(): void;
}

/** The progress of work on one wallet. Where a Ledger does not know the wallet, it offers to register and go on. */
export function WalletProgress({ wallet, task, compare, onSeveralKeys }: Props): ReactNode {
  const code = task.state.phase === 'failed' ? task.state.error.code : null;
  if (task.state.phase === 'failed' && code === 'ledger-several-cosigners') {
    const register = (): void =>
      task.start((call) => call('ledger.register', { wallet: wallet.id, severalKeys: true }));
    return (
      <Callout
        tone="warn"
        title={t('This Ledger is more than one cosigner')}
        actions={<Button onClick={onSeveralKeys ?? register}>{t('Register it all the same')}</Button>}
      >
        <p>{plainText(task.state.error.message)}</p>
      </Callout>
    );
  }
  const again = code === 'ledger-registration-refused';
  if (!again && code !== 'ledger-not-registered') {
    // Only a registration has more than one thing to compare.
    const draw = (items: string[]): ReactNode =>
      items.length > 1 ? <PolicyComparison wallet={wallet} items={items} /> : compare?.(items);
    return <DeviceProgress task={task} compare={draw} />;
  }
  const register = (
    <Button variant="primary" onClick={() => task.start((call) => call('ledger.register', { wallet: wallet.id }))}>
      {again ? t('Register again') : t('Register the wallet')}
    </Button>
  );
  return (
    <Callout
      tone={again ? 'warn' : 'info'}
      title={
        again ? t('This Ledger no longer accepts the registration') : t('This Ledger does not know the wallet yet')
      }
      actions={register}
    >
      <p>
        {again
          ? t('If you have approved this wallet on it before, compare every key with special care.')
          : t(
              'You approve the wallet’s keys on it once. From then on it recognises the wallet’s addresses and change.',
            )}
      </p>
    </Callout>
  );
}
