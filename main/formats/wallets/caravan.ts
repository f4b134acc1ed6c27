/** Caravan's wallet configuration, which Unchained also hands out. */

import { QuorateError } from '../../../shared/errors';
import { UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { decodeXpub } from '../../bitcoin/keys/xpub';
import { countOf, fieldOf, listOf, textOf } from '../text/json';
import { badWalletFile, jsonText, type WalletExport, type WalletReader } from './file';
import { highestIndexField, nextIndexOf } from './highest-index';
import {
  apostrophePath,
  checkFormatHolds,
  type ListedKey,
  listableThreshold,
  readListing,
  scriptTypeNamed,
} from './multisig';

const MAX_KEYS = 15;

/** Caravan writes a sentence that starts "Unknown" where it was given a bare xpub. */
function known(value: string | null): string | null {
  return value === null || /^unknown/i.test(value) ? null : value;
}

function keyOf(entry: unknown, index: number): ListedKey {
  return {
    where: `Key ${index + 1}`,
    xpub: textOf(entry, 'xpub', 'base58String'),
    fingerprint: known(textOf(entry, 'xfp', 'rootFingerprint')),
    path: known(textOf(entry, 'bip32Path', 'path')),
    name: textOf(entry, 'name'),
    maker: textOf(entry, 'method'),
  };
}

export const caravanReader: WalletReader = {
  recognises: ({ json }) => fieldOf(json, 'extendedPublicKeys') !== undefined,
  read({ json }, network) {
    const scriptType = scriptTypeNamed(textOf(json, 'addressType') ?? '');
    if (!scriptType) throw badWalletFile('The "addressType" in this Caravan file is not P2WSH, P2SH-P2WSH or P2SH.');
    const quorum = fieldOf(json, 'quorum') ?? json;
    const threshold = countOf(quorum, 'requiredSigners');
    if (threshold === null) throw badWalletFile('This Caravan file has no number for "requiredSigners".');
    const keys = listOf(json, 'extendedPublicKeys').map(keyOf);
    const total = countOf(quorum, 'totalSigners');
    const listing = readListing({ scriptType, threshold, total, sorted: true, keys }, network);
    const stated = /main|test|signet/i.exec(textOf(json, 'network') ?? '')?.[0].toLowerCase();
    if (stated && (stated === 'main') !== (listing.wallet.network === 'mainnet')) {
      const networks =
        stated === 'main' ? 'mainnet, but its keys are for testnet' : 'testnet, but its keys are for mainnet';
      throw new QuorateError('wrong-network', `This Caravan file says ${networks}. Export the wallet again.`);
    }
    const next = nextIndexOf(json);
    const start = countOf(json, 'startingAddressIndex') ?? 0;
    const nextIndex = { receive: Math.max(next.receive, start), change: Math.max(next.change, start) };
    return { ...listing, format: 'caravan', name: textOf(json, 'name'), nextIndex };
  },
};

export function writeCaravan({ wallet, name, cosigners, nextIndex }: WalletExport): string {
  const requiredSigners = listableThreshold(wallet, 'Caravan');
  checkFormatHolds(wallet, 'Caravan', MAX_KEYS);
  return jsonText({
    name,
    addressType: wallet.scriptType.toUpperCase(),
    network: wallet.network === 'testnet4' ? 'testnet' : wallet.network,
    // No `client`: naming the public one would send every address to a block explorer.
    quorum: { requiredSigners, totalSigners: wallet.keys.length },
    extendedPublicKeys: wallet.keys.map(({ xpub, path, fingerprint }, index) => ({
      name: cosigners.find((cosigner) => cosigner.xpub === xpub)?.name ?? `Key ${index + 1}`,
      bip32Path: path === 'm' && decodeXpub(xpub).depth > 0 ? 'Unknown' : apostrophePath(path),
      xpub,
      ...(fingerprint !== UNKNOWN_FINGERPRINT && { xfp: fingerprint }),
    })),
    // Caravan does not look below this index, so it must not carry the highest one.
    startingAddressIndex: 0,
    ...highestIndexField(nextIndex),
  });
}
