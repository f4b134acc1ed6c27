/** Specter Desktop's wallet JSON, others' JSON around one descriptor, and Specter DIY's `addwallet` command. */
import { asciiName } from '../../../shared/text';
import { deviceNamed, specterType } from '../makers';
import { findDescriptors } from '../text/descriptors';
import { countOf, listOf, textOf } from '../text/json';
import { walletInText } from './descriptor';
import { jsonText, type WalletExport, type WalletReader } from './file';
import { highestIndexField, nextIndexOf } from './highest-index';

const DESCRIPTOR_FIELDS = ['descriptor', 'recv_descriptor', 'desc'];
const ADD_WALLET = /^[\s"']{0,40}addwallet\s(.{0,200})&\s{0,9}(?=[a-z]+\()/im;

export const specterReader: WalletReader = {
  recognises: ({ json }) => textOf(json, ...DESCRIPTOR_FIELDS) !== null,
  read({ json }, network) {
    const descriptors = [textOf(json, ...DESCRIPTOR_FIELDS), textOf(json, 'change_descriptor')];
    const wallet = walletInText(descriptors.join('\n\n'), network);
    const devices = listOf(json, 'devices');
    const height = countOf(json, 'blockheight');
    const next = nextIndexOf(json);
    // Devices are listed in the order of the keys.
    const cosigners = wallet.keys.map(({ xpub }, index) => ({
      xpub,
      // Specter's own wallet file lists them by name alone.
      name: textOf(devices[index], 'label') ?? textOf({ alias: devices[index] }, 'alias'),
      device: deviceNamed(textOf(devices[index], 'type')),
    }));
    return {
      format: textOf(json, 'desc') === null ? 'specter' : 'descriptor',
      wallet,
      name: textOf(json, 'label', 'name'),
      cosigners: devices.length === wallet.keys.length ? cosigners : [],
      birthday: height ? { height } : null,
      nextIndex: {
        receive: Math.max(next.receive, (countOf(json, 'address_index') ?? -1) + 1),
        change: Math.max(next.change, (countOf(json, 'change_index') ?? -1) + 1),
      },
    };
  },
};

export const addWalletReader: WalletReader = {
  recognises: ({ text }) => ADD_WALLET.test(text) && findDescriptors(text).length > 0,
  read: ({ text }, network) => ({
    format: 'specter-diy',
    wallet: walletInText(text.replace(ADD_WALLET, ''), network),
    name: ADD_WALLET.exec(text)?.[1] ?? null,
  }),
};

/** Specter takes the receiving descriptor and works out the change one, which holds only for /0/* and /1/*. */
export function writeSpecter({ wallet, name, cosigners, birthday, nextIndex }: WalletExport): string {
  const usualBranches = !wallet.descriptor.replaceAll('/<0;1>/*', '').includes('<');
  return jsonText({
    label: name,
    blockheight: birthday && 'height' in birthday ? birthday.height : 0,
    descriptor: usualBranches ? wallet.branchDescriptor('receive') : wallet.descriptor,
    devices: cosigners.map(({ name, device }, index) => ({
      type: specterType(device),
      label: name ?? `Key ${index + 1}`,
    })),
    ...highestIndexField(nextIndex),
  });
}

export function writeAddWallet({ wallet, name }: WalletExport, maxNameLength: number): string {
  return `addwallet ${asciiName(name, maxNameLength)}&${wallet.descriptor}`;
}
