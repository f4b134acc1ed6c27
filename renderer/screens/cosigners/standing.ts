import type { Cosigner, WalletView } from '../../../shared/api/wallets';
import { ALL_DEVICES, type Device, deviceById } from '../../../shared/devices';
import { said } from '../../language';

/** What a cosigner's device can be changed to. */
export const DEVICE_OPTIONS = ALL_DEVICES.filter(({ id }) => id !== 'software').map(({ id, title }) => ({
  value: id,
  label: said(title),
}));

/** A key counts as software only while this store holds it, whatever it was once called. */
export function deviceOf({ device, softwareKey }: Cosigner): Device {
  if (softwareKey !== null) return deviceById('software');
  return deviceById(device === 'software' ? 'other' : device);
}

/** The cosigners who have yet to compare the first address. A software key has no screen to compare it on. */
export function unconfirmed(wallet: WalletView): Cosigner[] {
  return wallet.cosigners.filter(({ confirmedAt, softwareKey }) => confirmedAt === null && softwareKey === null);
}
