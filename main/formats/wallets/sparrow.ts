/** The JSON wallet file of Sparrow's earlier versions. Its descriptor export is read as descriptors. */
import { fieldOf, listOf, textOf } from '../text/json';
import { badWalletFile, type WalletReader } from './file';
import { type ListedKey, readListing, scriptTypeNamed } from './multisig';

function keyOf(keystore: unknown, index: number): ListedKey {
  const origin = fieldOf(keystore, 'keyDerivation');
  return {
    where: `Keystore ${index + 1}`,
    xpub: textOf(keystore, 'extendedPublicKey'),
    fingerprint: textOf(origin, 'masterFingerprint'),
    path: textOf(origin, 'derivationPath'),
    name: textOf(keystore, 'label'),
    maker: textOf(keystore, 'walletModel'),
  };
}

export const sparrowReader: WalletReader = {
  recognises: ({ json }) => listOf(json, 'keystores').length > 0,
  read({ json }, network) {
    const scriptType = scriptTypeNamed(textOf(json, 'scriptType') ?? '');
    const script = textOf(fieldOf(fieldOf(json, 'defaultPolicy'), 'miniscript'), 'script') ?? '';
    const threshold = /multi\((\d{1,2}),/.exec(script)?.[1];
    if (!scriptType || !threshold) throw badWalletFile('This Sparrow wallet is not a multisig one.');
    const keys = listOf(json, 'keystores').map(keyOf);
    // Sparrow sorts keys even where an old file says multi().
    const listing = readListing({ scriptType, threshold: Number(threshold), total: null, sorted: true, keys }, network);
    return { ...listing, format: 'sparrow', name: textOf(json, 'name') };
  },
};
