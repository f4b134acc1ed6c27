import type { OutFile } from '../../../shared/api/define';
import type { WalletFormat } from '../../../shared/api/files';
import { nameOnDevice } from '../../../shared/device-names';
import { type Device, deviceById, deviceRefusal } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { fileStem, textBytes } from '../../../shared/text';
import { policyShapeOf } from '../../bitcoin/devices/fit';
import { writeBip388 } from './bip388';
import { writeBsms } from './bsms';
import { writeCaravan } from './caravan';
import { writeColdcard } from './coldcard';
import { writeCore } from './core';
import { writeDescriptor } from './descriptor';
import { writeElectrum } from './electrum';
import { cannotExport, sameAddresses, type WalletExport } from './file';
import { readWalletFile } from './read';
import { writeAddWallet, writeSpecter } from './specter';

interface Writer {
  title: string;
  /** Follows the wallet's name in the file's. */
  ending: string;
  write(details: WalletExport): string;
}

function namedFor({ maxNameLength }: Device, details: WalletExport): WalletExport {
  const { name, wallet, otherNames = [] } = details;
  return { ...details, name: nameOnDevice(name, wallet.id, maxNameLength, otherNames) };
}

export const WRITERS: Record<WalletFormat, Writer> = {
  descriptor: { title: 'Output descriptor', ending: '-descriptor.txt', write: writeDescriptor },
  bsms: { title: 'BSMS (BIP-129)', ending: '.bsms', write: writeBsms },
  coldcard: {
    title: 'Coldcard set-up file',
    ending: '-setup.txt',
    write: (details) => writeColdcard(namedFor(deviceById('coldcard'), details)),
  },
  specter: { title: 'Specter Desktop', ending: '-specter.json', write: writeSpecter },
  caravan: { title: 'Caravan', ending: '-caravan.json', write: writeCaravan },
  electrum: { title: 'Electrum', ending: '-electrum.json', write: writeElectrum },
  core: { title: 'Bitcoin Core (importdescriptors)', ending: '-core.json', write: writeCore },
  bip388: { title: 'Wallet policy (BIP-388)', ending: '-policy.json', write: writeBip388 },
};

/** Every export is read back first: a backup that restores to other addresses is found out only when it is needed. */
function checked(text: string, { wallet, name }: WalletExport, { title, ending }: Omit<Writer, 'write'>): OutFile {
  if (!sameAddresses(readWalletFile(text, wallet.network).wallet, wallet)) {
    throw cannotExport(`${title} cannot describe this wallet exactly.`);
  }
  return { fileName: fileStem(name) + ending, bytes: textBytes(text) };
}

export function writeWalletFile(details: WalletExport, format: WalletFormat): OutFile {
  return checked(WRITERS[format].write(details), details, WRITERS[format]);
}

/** What the device takes to learn the wallet: no more than it needs, within its limits. */
export function writeEnrolment(exported: WalletExport, device: Device): OutFile {
  const { wallet } = exported;
  const shape = policyShapeOf(wallet);
  const refusal = deviceRefusal(device, shape);
  if (refusal) throw new QuorateError('unsupported-device', refusal);
  const details = { ...namedFor(device, exported), nextIndex: { receive: 0, change: 0 } };
  const { maxNameLength, title } = device;
  if (device.enrolment === 'addwallet') {
    return checked(writeAddWallet(details, maxNameLength), details, { title, ending: '-addwallet.txt' });
  }
  if (device.enrolment === 'named-descriptor') {
    const text = JSON.stringify({ name: details.name.padEnd(2, '_'), desc: wallet.descriptor });
    return checked(text, details, { title, ending: '.json' });
  }
  // Of the devices that take a fixed key order, only Jade reads it from a set-up file.
  if (device.enrolment === 'coldcard' && (shape.sorted || device.id === 'jade')) {
    return checked(writeColdcard(details, { maxNameLength, unsorted: true }), details, WRITERS.coldcard);
  }
  // A Coldcard names the wallet after the file, and refuses a name that is too long.
  return {
    ...checked(wallet.descriptor, details, WRITERS.descriptor),
    fileName: `${fileStem(details.name).slice(0, maxNameLength)}.txt`,
  };
}
