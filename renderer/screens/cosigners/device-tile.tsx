import { KeyRound, Laptop, type LucideIcon, MemoryStick, QrCode, Usb } from 'lucide-react';
import type { ReactElement } from 'react';
import { type Device, deviceById } from '../../../shared/devices';

function iconOf({ id, connection, qr }: Device): LucideIcon {
  if (id === 'other') return KeyRound;
  if (connection === 'software') return Laptop;
  if (connection !== 'airgap') return Usb;
  return qr ? QrCode : MemoryStick;
}

export function DeviceTile({ device }: { device: string }): ReactElement {
  const Icon = iconOf(deviceById(device));
  return (
    <span className="tile tone-accent">
      <Icon aria-hidden />
    </span>
  );
}
