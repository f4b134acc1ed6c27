/** What the formats that list a threshold and keys, in place of a descriptor, have in common. */
import { hasCode, must, QuorateError, reworded } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Network } from '../../../shared/networks';
import { type AccountKey, type ScriptType, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { multisigDescriptor } from '../../bitcoin/descriptor/templates';
import { parseDescriptor } from '../../bitcoin/descriptor/wallet';
import { checkPrefix, NO_ORIGIN, parseFingerprint } from '../../bitcoin/keys/account';
import { formatPath, parsePath } from '../../bitcoin/keys/path';
import { decodeXpub } from '../../bitcoin/keys/xpub';
import type { Wallet } from '../../bitcoin/wallet';
import { deviceNamed } from '../makers';
import { badWalletFile, cannotExport, type FileCosigner, sameAddresses, type WalletFile } from './file';

/** Above the 20 keys of any multisig script, and low enough to refuse before decoding them all. */
const MAX_LISTED_KEYS = 100;

export interface ListedKey {
  /** Such as "Line 7" or "Key 2", for messages. */
  where: string;
  xpub: string | null;
  fingerprint: string | null;
  path: string | null;
  name?: string | null;
  maker?: string | null;
}

export interface Listing {
  scriptType: ScriptType;
  threshold: number;
  /** The number of keys that the file says it has, if it says. */
  total: number | null;
  sorted: boolean;
  keys: ListedKey[];
}

/** Null unless the name is that of a multisig script type, in any maker's spelling. */
export function scriptTypeNamed(name: string): ScriptType | null {
  const letters = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  if (letters === 'p2shp2wsh' || letters === 'p2wshp2sh') return 'p2sh-p2wsh';
  return letters === 'p2wsh' || letters === 'p2sh' ? letters : null;
}

/** Runs `work`, and says where in the file a refusal comes from. */
export function at<T>(where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof QuorateError)) throw error;
    throw reworded(error, `${where}: ${error.message}`);
  }
}

function accountKeyOf({ where, xpub: written, fingerprint, path }: ListedKey): AccountKey & { prefix: string } {
  if (written === null) throw badWalletFile(`${where} has no extended public key.`);
  return at(where, () => {
    const { xpub, prefix, depth, childNumber } = decodeXpub(written);
    // A master key, or its child, tells its own path.
    const steps = path === null ? [[], [childNumber]][depth] : parsePath(path);
    const master = fingerprint === null ? UNKNOWN_FINGERPRINT : parseFingerprint(fingerprint);
    // A fingerprint with no path would tell devices that this is their master key.
    return { xpub, prefix, ...(steps ? { fingerprint: master, path: formatPath(steps) } : NO_ORIGIN) };
  });
}

/** Devices follow the stated script type and pass over the prefix, so the wallet is read as they read it. */
function prefixFindings(prefixes: string[], scriptType: ScriptType): Finding[] {
  return [...new Set(prefixes)].flatMap((prefix): Finding[] => {
    try {
      checkPrefix(prefix, scriptType);
      return [];
    } catch (error) {
      if (!hasCode(error, 'script-type-mismatch')) throw error;
      const message =
        `The file says ${scriptType.toUpperCase()}, but a key that starts with ${prefix} is meant for another script ` +
        'type. Compare the first address with a signing device before you use this wallet.';
      return [{ code: error.code, severity: 'warn', message }];
    }
  });
}

export function readListing(
  { total, keys: listed, ...policy }: Listing,
  network: Network | undefined,
): Pick<WalletFile, 'wallet' | 'cosigners' | 'findings'> {
  if (listed.length === 0) throw badWalletFile('This file lists no keys.');
  if (listed.length > MAX_LISTED_KEYS) throw new QuorateError('too-many-keys', 'This file lists too many keys.');
  if (total !== null && total !== listed.length) {
    throw badWalletFile(`This file's policy has ${total} keys, but it lists ${listed.length}.`);
  }
  const keys = listed.map(accountKeyOf);
  const cosigners = listed.map(
    ({ name = null, maker = null }, index): FileCosigner => ({
      xpub: must(keys[index]).xpub,
      name,
      device: deviceNamed(maker),
    }),
  );
  const prefixes = keys.map(({ prefix }) => prefix);
  const wallet = parseDescriptor(multisigDescriptor({ ...policy, keys }), network);
  return { wallet, cosigners, findings: prefixFindings(prefixes, policy.scriptType) };
}

/** The threshold of a wallet that such a list can describe in full; refuses any other. */
export function listableThreshold(wallet: Wallet, format: string, { unsorted = false } = {}): number {
  const { multisig, scriptType, keys, network } = wallet;
  if (!multisig || scriptType === 'p2tr') {
    throw cannotExport(`${format} can describe only a plain m-of-n wallet, without taproot or time locks.`);
  }
  if (!multisig.sorted && !unsorted) {
    throw cannotExport(
      `${format} always sorts the keys, and this wallet keeps them in a fixed order, so it would give other addresses.`,
    );
  }
  if (
    !sameAddresses(wallet, parseDescriptor(multisigDescriptor({ scriptType, ...multisig, keys: [...keys] }), network))
  ) {
    throw cannotExport(`${format} always derives at /0/* and /1/*, and this wallet does not.`);
  }
  return multisig.threshold;
}

export function checkFormatHolds(wallet: Wallet, format: string, maxKeys: number): void {
  const count = wallet.keys.length;
  if (count > maxKeys) throw cannotExport(`${format} takes at most ${maxKeys} keys, and this wallet has ${count}.`);
}

/** With apostrophes, the one spelling that every program reads. */
export function apostrophePath(path: string): string {
  return formatPath(parsePath(path), "'");
}
