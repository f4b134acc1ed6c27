import type { ReactElement } from 'react';
import { t } from '../../language';
import { Card } from '..';
import { WithCommand } from './command';
import { UsbDevices } from './usb-devices';

export function ExternalSignerSettings(): ReactElement {
  return (
    <Card
      title={t('Other USB devices')}
      description={t('Trezor, BitBox02, Jade and Coldcard connect through a separate program. A Ledger needs none.')}
    >
      <WithCommand>
        <UsbDevices />
      </WithCommand>
    </Card>
  );
}
