import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import type { Device } from '../../../shared/devices';
import { Address, Row, Stack, Steps } from '../../components';
import { ShowAddressButton } from '../../components/devices';
import { QrCode } from '../../components/qr';

interface AddressCheckProps {
  wallet: WalletView;
  device: Device;
  index: number;
  address: string;
}

/** How to bring an address up on a device, beside the address that it must equal. */
export function AddressCheck({ wallet, device, index, address }: AddressCheckProps): ReactElement {
  return (
    <>
      <Steps items={device.steps.checkAddress} />
      <div className="well">
        <Row gap={4}>
          {device.qr && <QrCode text={address} label="QR code of this address" size={132} />}
          <Stack gap={1}>
            <span className="muted small">Receiving address number {index}</span>
            <Address value={address} size="large" />
          </Stack>
        </Row>
      </div>
      {device.connection !== 'airgap' && (
        <Row>
          <ShowAddressButton
            wallet={wallet}
            index={index}
            address={address}
            via={device.connection === 'ledger' ? 'ledger' : 'usb'}
          />
        </Row>
      )}
    </>
  );
}
