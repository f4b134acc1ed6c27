import type { Finding } from '../../../shared/findings';
import { plainText } from '../../../shared/text';
import { GLOBAL, type Reader } from '../../store/records';
import { WALLETS, type WalletRecord } from './record';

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
