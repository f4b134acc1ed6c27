import { Check } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Cosigner, WalletView } from '../../../shared/api/wallets';
import { UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { Badge, Button, Menu, UserText } from '../../components';
import { LedgerRegistrationBadge } from '../../components/devices';
import { said, t } from '../../language';
import { DeviceTile } from './device-tile';
import { EditCosignerDialog } from './edit-cosigner-dialog';
import { EnrolDialog } from './enrol-dialog';
import { deviceOf } from './standing';

function CosignerRow({ wallet, cosigner }: { wallet: WalletView; cosigner: Cosigner }): ReactElement {
  const [dialog, setDialog] = useState<'enrol' | 'edit' | null>(null);
  const device = deviceOf(cosigner);
  const close = (): void => setDialog(null);

  function standing(): ReactNode {
    if (device.connection === 'software') return <Badge>{t('On this computer')}</Badge>;
    if (cosigner.fingerprint === UNKNOWN_FINGERPRINT) {
      return (
        <Button size="small" onClick={() => setDialog('edit')}>
          {t('Add the fingerprint')}
          <span className="sr-only"> {t('of {name}', { name: cosigner.name })}</span>
        </Button>
      );
    }
    if (cosigner.confirmedAt === null) {
      return (
        <Button size="small" onClick={() => setDialog('enrol')}>
          {t('Confirm on the device')}
          <span className="sr-only"> {t('of {name}', { name: cosigner.name })}</span>
        </Button>
      );
    }
    return (
      <Badge tone="success" icon={Check}>
        {t('Address confirmed')}
      </Badge>
    );
  }

  return (
    <li className="list-row">
      <DeviceTile device={device.id} />
      <div className="grow">
        <div className="strong">
          <UserText>{cosigner.name}</UserText>
        </div>
        <div className="muted small">
          {t('{title} · fingerprint {value}', {
            title: said(device.title),
            value: cosigner.fingerprint === UNKNOWN_FINGERPRINT ? t('unknown') : cosigner.fingerprint,
          })}
        </div>
      </div>
      {device.connection === 'ledger' && <LedgerRegistrationBadge wallet={wallet} keyIndex={cosigner.keyIndex} />}
      {standing()}
      <Menu
        label={t('More for {name}', { name: cosigner.name })}
        items={[
          { label: t('Details, name and device'), onSelect: () => setDialog('edit') },
          {
            label: t('Add the wallet to the device'),
            disabled: device.connection === 'software',
            onSelect: () => setDialog('enrol'),
          },
        ]}
      />
      {dialog === 'enrol' && <EnrolDialog wallet={wallet} cosigner={cosigner} onClose={close} />}
      {dialog === 'edit' && <EditCosignerDialog wallet={wallet} cosigner={cosigner} onClose={close} />}
    </li>
  );
}

/** `only` are key indexes. */
export function CosignerList({ wallet, only }: { wallet: WalletView; only?: number[] }): ReactElement {
  return (
    <ul className="list">
      {wallet.cosigners
        .filter(({ keyIndex }) => only?.includes(keyIndex) ?? true)
        .map((cosigner) => (
          <CosignerRow key={cosigner.keyIndex} wallet={wallet} cosigner={cosigner} />
        ))}
    </ul>
  );
}
