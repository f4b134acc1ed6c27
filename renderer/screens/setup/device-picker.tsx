import type { ReactElement } from 'react';
import { DEVICES, type Device, deviceRefusal, type PolicyShape } from '../../../shared/devices';
import { Choice, Disclosure } from '../../components';

function connectionWords({ id, connection, qr, psbtFile }: Device): string {
  if (id === 'other') return 'Paste, file or QR code';
  if (connection === 'software') return 'Kept on this computer';
  if (connection === 'ledger') return 'USB cable';
  if (connection === 'external') return 'Trezor, BitBox02 and more';
  return qr && psbtFile ? 'QR code or memory card' : qr ? 'QR code' : 'Memory card';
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
              title={device.title}
              description={connectionWords(device)}
              onClick={() => onPick(device)}
            />
          ))}
      </div>
      {refusals.length > 0 && (
        <Disclosure summary="Why some devices are missing">
          <ul className="bullets muted">
            {refusals.map((refusal) => (
              <li key={refusal}>{refusal}</li>
            ))}
          </ul>
        </Disclosure>
      )}
    </>
  );
}
