/** Electrum's multisig wallet file, unencrypted. Coldcard and Sparrow write it too. */
import { must, QuorateError } from '../../../shared/errors';
import { type ScriptType, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { decodeXpub, encodeXpub } from '../../bitcoin/keys/xpub';
import { countOf, fieldOf, isObject, listOf, textOf } from '../text/json';
import { badWalletFile, jsonText, type WalletExport, type WalletReader } from './file';
import { checkFirstAddress } from './first-address';
import { highestIndexField, nextIndexOf } from './highest-index';
import { apostrophePath, at, checkFormatHolds, type ListedKey, listableThreshold, readListing } from './multisig';

const MAX_KEYS = 15;
const DEFAULT_GAP = 20;
const CHANGE_GAP = 10;
/** The oldest layout that says all we need. Electrum upgrades it on opening. */
const SEED_VERSION = 17;

/** `ckcc_xfp` is the fingerprint's four bytes read as a little-endian integer. */
export function keystoreFingerprint(keystore: unknown): string | null {
  const coldcard = countOf(keystore, 'ckcc_xfp');
  const swapped = coldcard === null ? null : Buffer.from(coldcard.toString(16).padStart(8, '0'), 'hex').reverse();
  return textOf(keystore, 'root_fingerprint') ?? swapped?.toString('hex') ?? null;
}

function keysOf(json: unknown): ListedKey[] {
  const keys: ListedKey[] = [];
  for (let number = 1; number <= MAX_KEYS + 1; number++) {
    const keystore = fieldOf(json, `x${number}/`, `x${number}`);
    if (keystore === undefined) continue;
    keys.push({
      where: `Key x${number}`,
      xpub: textOf(keystore, 'xpub'),
      fingerprint: keystoreFingerprint(keystore),
      path: textOf(keystore, 'derivation'),
      name: textOf(keystore, 'label'),
      maker: textOf(keystore, 'hw_type'),
    });
  }
  return keys;
}

/** In this format the prefix is what states the script type, and a plain xpub states P2SH. */
function scriptTypeOf(keys: ListedKey[]): ScriptType {
  const stated = keys.map(({ where, xpub }) => at(where, () => decodeXpub(xpub ?? '').scriptType ?? 'p2sh'));
  const [first = 'p2sh'] = stated;
  if (first !== 'single-key' && stated.every((type) => type === first)) return first;
  throw new QuorateError(
    'script-type-mismatch',
    "The prefixes of this Electrum wallet's keys do not name one multisig script type. Export the wallet again.",
  );
}

/** Electrum lists a gap of unused addresses after the last one used. One with a label was handed out, too. */
function usedIndexes(json: unknown): WalletExport['nextIndex'] {
  const stated = nextIndexOf(json);
  const labels = fieldOf(json, 'labels');
  const listed = (branch: string): unknown[] => listOf(fieldOf(json, 'addresses'), branch);
  const isLabelled = (address: unknown): boolean => isObject(labels) && Boolean(labels[String(address)]);
  const receiving = listed('receiving');
  const used = receiving.length - (countOf(json, 'gap_limit') ?? DEFAULT_GAP);
  return {
    receive: Math.max(stated.receive, used, receiving.map(isLabelled).lastIndexOf(true) + 1),
    change: Math.max(stated.change, listed('change').length - CHANGE_GAP),
  };
}

export const electrumReader: WalletReader = {
  recognises: ({ json }) => fieldOf(json, 'x1/', 'x1') !== undefined,
  read({ json }, network) {
    const policy = /^(\d{1,2})of(\d{1,2})$/i.exec(textOf(json, 'wallet_type') ?? '');
    if (!policy) throw badWalletFile('The "wallet_type" in this Electrum file is not like "2of3".');
    const keys = keysOf(json);
    const [threshold, total] = [Number(policy[1]), Number(policy[2])];
    const listing = readListing({ scriptType: scriptTypeOf(keys), threshold, total, sorted: true, keys }, network);
    const [firstAddress] = listOf(fieldOf(json, 'addresses'), 'receiving');
    if (typeof firstAddress === 'string') checkFirstAddress(listing.wallet, firstAddress);
    return { ...listing, format: 'electrum', nextIndex: usedIndexes(json) };
  },
};

export function writeElectrum({ wallet, cosigners, nextIndex }: WalletExport): string {
  const threshold = listableThreshold(wallet, 'Electrum');
  checkFormatHolds(wallet, 'Electrum', MAX_KEYS);
  const keystores = wallet.keys.map(({ xpub, path, fingerprint }, index) => [
    `x${index + 1}/`,
    {
      type: 'bip32',
      label: must(cosigners[index]).name ?? '',
      xpub: encodeXpub(decodeXpub(xpub), wallet.scriptType),
      ...(fingerprint !== UNKNOWN_FINGERPRINT && { derivation: apostrophePath(path), root_fingerprint: fingerprint }),
    },
  ]);
  return jsonText({
    ...Object.fromEntries(keystores),
    wallet_type: `${threshold}of${wallet.keys.length}`,
    use_encryption: false,
    seed_version: SEED_VERSION,
    gap_limit: nextIndex.receive + DEFAULT_GAP,
    ...highestIndexField(nextIndex),
  });
}
