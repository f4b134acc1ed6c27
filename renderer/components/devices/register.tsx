import { Check } from 'lucide-react';
import { type ReactElement, type ReactNode, useRef } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { Badge } from '..';
import { type ButtonLook, DeviceButton } from './device-button';
import { useDeviceTask } from './device-task';
import { Finished } from './finished';
import { WalletProgress } from './wallet-progress';

function Register({ wallet, onClose }: { wallet: WalletView; onClose(): void }): ReactElement {
  const severalKeys = useRef(false);
  const task = useDeviceTask(
    (call) => call('ledger.register', { wallet: wallet.id, severalKeys: severalKeys.current }),
    { atOnce: true },
  );
  const goOn = (): void => {
    severalKeys.current = true;
    task.start();
  };
  if (task.state.phase !== 'done') return <WalletProgress wallet={wallet} task={task} onSeveralKeys={goOn} />;
  return (
    <Finished title={t('The wallet is registered')} onClose={onClose}>
      <p>
        {t('The Ledger {fingerprint} can now show this wallet’s addresses and sign its payments.', {
          fingerprint: task.state.result.fingerprint,
        })}
      </p>
    </Finished>
  );
}

export function RegisterLedgerButton({ wallet, ...look }: ButtonLook & { wallet: WalletView }): ReactElement {
  return (
    <DeviceButton
      title={t('Register on Ledger')}
      panel={(close) => <Register wallet={wallet} onClose={close} />}
      {...look}
    />
  );
}

export function LedgerRegistrationBadge({ wallet, keyIndex }: { wallet: WalletView; keyIndex: number }): ReactNode {
  const { data } = useApi('ledger.registrations', { wallet: wallet.id });
  if (!data) return null;
  if (!data.keyIndexes.includes(keyIndex)) return <Badge>{t('Not registered yet')}</Badge>;
  return (
    <Badge tone="success" icon={Check}>
      {t('Registered')}
    </Badge>
  );
}
