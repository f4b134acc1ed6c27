import { must } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { plainText } from '../../../shared/text';
import { toHex } from '../../bitcoin/hash';
import { decodeXpub } from '../../bitcoin/keys/xpub';
import { GLOBAL, type Reader } from '../../store/records';
import { cosignerName, loadWallet, type StoredWallet, WALLETS, type WalletRecord } from './record';

export const pointOf = (xpub: string): string => toHex(decodeXpub(xpub).publicKey.subarray(1));

export async function successorOf(reader: Reader, { replaced }: WalletRecord): Promise<WalletRecord | undefined> {
  return replaced && reader.get(WALLETS, GLOBAL, replaced.walletId);
}

/** What a wallet whose key was replaced says: of an `address` that it hands out, or of `money` that it holds. */
export async function replacedFindings(
  reader: Reader,
  record: WalletRecord,
  about: 'address' | 'money',
): Promise<Finding[]> {
  if (!record.replaced) return [];
  const key = record.cosigners.find(({ keyIndex }) => keyIndex === record.replaced?.keyIndex)?.name ?? '';
  const successor = await successorOf(reader, record);
  const newer = successor ? `"${plainText(successor.name)}"` : 'a wallet that does not have that key';
  const cause = `This wallet's key "${plainText(key)}" was replaced`;
  return [
    about === 'address'
      ? {
          code: 'wallet-replaced',
          severity: 'warn',
          message: `${cause}, so money sent here is less safe. Give payers an address of ${newer}.`,
        }
      : {
          code: 'replaced-wallet-funded',
          severity: 'warn',
          message: `${cause}, and it still holds money. Move it to ${newer}, and give whoever paid it a new address.`,
        },
  ];
}

/** Of the keys in `target` that another wallet has replaced, or that share a seed with one: what is lost is the seed. */
export async function replacedKeyFindings(reader: Reader, target: StoredWallet): Promise<Finding[]> {
  const held = new Set<number>();
  for (const { id, replaced } of (await reader.list(WALLETS, GLOBAL)).values()) {
    if (!replaced || id === target.record.id) continue;
    const lost = must((await loadWallet(reader, id)).wallet.keys[replaced.keyIndex]);
    for (const { keyIndex } of target.record.cosigners) {
      const { xpub, fingerprint } = must(target.wallet.keys[keyIndex]);
      const sameSeed = fingerprint !== UNKNOWN_FINGERPRINT && fingerprint === lost.fingerprint;
      if (sameSeed || pointOf(xpub) === pointOf(lost.xpub)) held.add(keyIndex);
    }
  }
  return [...held].map((keyIndex) => ({
    code: 'holds-replaced-key',
    severity: 'warn',
    message: `The key "${plainText(cosignerName(target, keyIndex))}" of "${plainText(target.record.name)}" comes from the seed of a key that was replaced. If that seed is lost or stolen, replace this key too before you move money there.`,
  }));
}
