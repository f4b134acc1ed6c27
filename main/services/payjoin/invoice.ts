import { checkRecipients } from '../../bitcoin/spend/recipients';
import type { Writer } from '../../store/records';
import { storeRequest } from '../books/receipts';
import { setLabel } from '../labels/store';
import { revealIndex } from '../wallets/indexes';
import { loadWallet } from '../wallets/record';
import type { Invoice } from './receive';

/** Takes a fresh address for one payment. */
export async function issueInvoice(
  writer: Writer,
  { wallet: walletRef, sats, label = '' }: { wallet: string; sats: number; label?: string | undefined },
): Promise<Invoice & { address: string }> {
  const { wallet, record } = await loadWallet(writer, walletRef);
  const place = { branch: 'receive' as const, index: await revealIndex(writer, record.id, 'receive') };
  const invoice = {
    walletId: record.id,
    place,
    script: wallet.scriptAt(place),
    address: wallet.addressAt(place),
    sats,
    label,
  };
  if (sats > 0) checkRecipients([invoice]);
  if (label) await setLabel(writer, record.id, 'addr', invoice.address, label);
  await storeRequest(writer, record.id, invoice.address, sats);
  return invoice;
}
