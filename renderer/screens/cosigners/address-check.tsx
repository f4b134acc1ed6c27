import type { ReactElement } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { SHOW_WALLET_CODE } from '../../../shared/device-steps';
import type { Device } from '../../../shared/devices';
import { Address, Button, Row, Stack, Steps } from '../../components';
import { ShowAddressButton } from '../../components/devices';
import { QrCode } from '../../components/qr';
import { said, t } from '../../language';

interface AddressCheckProps {
  wallet: WalletView;
  device: Device;
  index: number;
  address: string;
  /** For a device that has forgotten the wallet. */
  onShowWallet(): void;
}

/** How to bring an address up on a device, beside the address that it must equal. */
export function AddressCheck({ wallet, device, index, address, onShowWallet }: AddressCheckProps): ReactElement {
  return (
    <>
      <Steps items={device.steps.checkAddress.map((step) => said(step))} />
      <div className="well">
        <Row gap={4}>
          {device.qr && <QrCode text={address} label={t('QR code of this address')} size={132} />}
          <Stack gap={1}>
            <span className="muted small">{t('Receiving address number {index}', { index })}</span>
            <Address value={address} size="large" />
          </Stack>
        </Row>
      </div>
      {device.forgets && (
        <Row>
          <Button onClick={onShowWallet}>{said(SHOW_WALLET_CODE)}</Button>
        </Row>
      )}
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
