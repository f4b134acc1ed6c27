/** Descriptors as text: alone, or with one for each branch as Sparrow, Coldcard and Liana write them. */
import { hasCode, must } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { stripChecksum } from '../../bitcoin/descriptor/checksum';
import { joinDescriptors, parseDescriptor } from '../../bitcoin/descriptor/wallet';
import type { Wallet } from '../../bitcoin/wallet';
import { findDescriptors } from '../text/descriptors';
import { badWalletFile, sameAddresses, severalWallets, type WalletExport, type WalletReader } from './file';
import { highestIndexComment, nextIndexIn } from './highest-index';

const ORIGIN = /\[[^\]]{8,999}\]/g;
const BOTH_BRANCHES = /<|\/\*\*/;

const lowerCaseNames = (text: string): string => text.replace(/\w{1,20}(?=[(:])/g, (name) => name.toLowerCase());

function attempt<T>(work: () => T, ...codes: string[]): T | null {
  try {
    return work();
  } catch (error) {
    if (hasCode(error, ...codes)) return null;
    throw error;
  }
}

/** Checks and removes the checksum. Letter case that means nothing may have changed since that was computed. */
export function descriptorBody(written: string): string {
  const named = lowerCaseNames(written);
  const respellings = [named, named.replace(ORIGIN, (origin) => origin.toLowerCase())];
  const sound = respellings.find((text) => attempt(() => stripChecksum(text), 'bad-checksum') !== null);
  // Specter spelled two branches as {0,1} before BIP-389.
  return lowerCaseNames(stripChecksum(sound ?? written)).replace(/\/\{(\d+),(\d+)\}\//g, '/<$1;$2>/');
}

function isBranchOf(wallet: Wallet, single: string): boolean {
  const pairs = [
    [single, wallet.branchDescriptor('change')],
    [wallet.branchDescriptor('receive'), single],
  ] as const;
  return pairs.some(([receive, change]) => {
    const joined = attempt(() => joinDescriptors(receive, change, wallet.network), 'descriptor-mismatch');
    return joined !== null && sameAddresses(joined, wallet);
  });
}

/** The one wallet that all of them describe. Of two single-path descriptors, the first is for receiving. */
function walletOfDescriptors(written: string[], network: Network | undefined): Wallet {
  const bodies = [...new Set(written.map(descriptorBody))];
  const [whole, ...otherWholes] = bodies.filter((body) => BOTH_BRANCHES.test(body));
  const singles = bodies.filter((body) => !BOTH_BRANCHES.test(body));
  if (whole === undefined) {
    const [first, second] = singles;
    if (first === undefined) throw badWalletFile('This file holds no descriptor.');
    if (singles.length > 2) throw severalWallets();
    if (second === undefined) return parseDescriptor(first, network);
    const changeFirst = first.includes('/1/*') && second.includes('/0/*') && !first.includes('/0/*');
    return changeFirst ? joinDescriptors(second, first, network) : joinDescriptors(first, second, network);
  }
  const wallet = parseDescriptor(whole, network);
  // Whoever compared another line with their devices would otherwise have checked a wallet that we ignore.
  const agree =
    otherWholes.every((other) => sameAddresses(wallet, parseDescriptor(other, network))) &&
    singles.every((single) => isBranchOf(wallet, single));
  if (!agree) throw severalWallets();
  return wallet;
}

export function walletInText(text: string, network: Network | undefined): Wallet {
  const written = findDescriptors(text).map(({ descriptor }) => descriptor);
  return walletOfDescriptors(written, network);
}

export const descriptorReader: WalletReader = {
  recognises: ({ text }) => findDescriptors(text).length > 0,
  read: ({ text }, network) => ({
    format: /^# Receive (?:and change )?descriptor/im.test(text) ? 'sparrow' : 'descriptor',
    wallet: walletInText(text, network),
    nextIndex: nextIndexIn(text),
  }),
};

/** Other wallets look this far past the last used address by themselves. */
const USUAL_GAP = 20;

/** One line, as every program takes it, unless addresses have been handed out past where they would look. */
export function writeDescriptor({ wallet, nextIndex }: WalletExport): string {
  const far = Math.max(nextIndex.receive, nextIndex.change) > USUAL_GAP;
  return `${wallet.descriptor}\n${far ? `\n${must(highestIndexComment(nextIndex))}\n` : ''}`;
}
