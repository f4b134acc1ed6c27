import type { ReactElement } from 'react';
import { DEVICES, type Device, deviceRefusal, type PolicyShape } from '../../../shared/devices';
import { Choice, Disclosure } from '../../components';
import { said, t } from '../../language';

function connectionWords({ id, connection, qr, psbtFile }: Device): string {
  if (id === 'other') return t('Paste, file or QR code');
  if (connection === 'software') return t('Kept on this computer');
  if (connection === 'ledger') return t('USB cable');
  if (connection === 'external') return t('Trezor, BitBox02 and more');
  return qr && psbtFile ? t('QR code or memory card') : qr ? t('QR code') : t('Memory card');
}

interface DevicePickerProps {
  shape: PolicyShape;
  devices?: readonly Device[];
  onPick(device: Device): void;
}

export function DevicePicker({ shape, devices = DEVICES, onPick }: DevicePickerProps): ReactElement {
  const refusals = devices.flatMap((device) => deviceRefusal(device, shape) ?? []);
  return (
    <>
      <div className="device-grid">
        {devices
          .filter((device) => !deviceRefusal(device, shape))
          .map((device) => (
            <Choice
              key={device.id}
              title={said(device.title)}
              description={connectionWords(device)}
              onClick={() => onPick(device)}
            />
          ))}
      </div>
      {refusals.length > 0 && (
        <Disclosure summary={t('Why some devices are missing')}>
          <ul className="bullets muted">
            {refusals.map((refusal) => (
              <li key={refusal}>{said(refusal)}</li>
            ))}
          </ul>
        </Disclosure>
      )}
    </>
  );
}
