import { DEVICES, type DeviceId } from '../../shared/devices';

const USB_MAKERS = /trezor|bitbox|keepkey/;

/** The device that another program means by a name such as `coldcard` or `SPECTER_DIY`; null if we know of none. */
export function deviceNamed(maker: string | null): DeviceId | null {
  const name = maker?.toLowerCase().replace(/[^a-z]/g, '') ?? '';
  if (USB_MAKERS.test(name)) return 'usb';
  if (name.startsWith('specter')) return 'specter-diy';
  if (name.startsWith('cobo')) return 'keystone';
  const hardware = DEVICES.filter(
    ({ id, connection }) => id === 'ledger' || (connection === 'airgap' && id !== 'other'),
  );
  return hardware.find(({ id }) => name.startsWith(id))?.id ?? null;
}

/** The name by which Specter Desktop knows a device. */
export function specterType(device: string | null): string {
  if (device === 'specter-diy') return 'specter';
  if (device === 'trezor' || device === 'bitbox02' || device === 'keepkey') return device;
  return deviceNamed(device) ?? 'other';
}
