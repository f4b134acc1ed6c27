import type { z } from 'zod';
import type { WalletView, walletMethods } from '../../../shared/api/wallets';
import { deviceById } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { withOrigin } from '../../bitcoin/descriptor/wallet';
import { parseOrigin } from '../../bitcoin/keys/account';
import type { Wallet } from '../../bitcoin/wallet';
import { GLOBAL } from '../../store/records';
import type { App } from '../context';
import { loadWallet, type StoredWallet, saveWallet, WALLETS, type WalletRecord } from './record';
import { copiesOf, walletView } from './view';

type CosignerChange = z.output<(typeof walletMethods)['wallet.updateCosigner']['input']>;

/** Reads and writes in one transaction, so that another process's change is not lost. */
export async function editWallet(
  app: App,
  ref: string,
  changesTo: (stored: StoredWallet) => Partial<WalletRecord>,
): Promise<WalletView> {
  const view = await app.store.write(async (writer) => {
    const stored = await loadWallet(writer, ref);
    return walletView(writer, await saveWallet(writer, { ...stored.record, ...changesTo(stored) }));
  });
  app.emit({ type: 'changed', topic: 'wallets' });
  return view;
}

export function cosignerChanges({ record, wallet }: StoredWallet, change: CosignerChange): Partial<WalletRecord> {
  const { keyIndex, name, device, confirmed, origin } = change;
  const before = record.cosigners.find((cosigner) => cosigner.keyIndex === keyIndex);
  if (!before) throw new QuorateError('no-such-cosigner', `This wallet has no cosigner with key index ${keyIndex}.`);
  const after = {
    ...before,
    name: name ?? before.name,
    device: deviceById(device ?? before.device).id,
    ...(confirmed !== undefined && { confirmedAt: confirmed ? Date.now() : null }),
  };
  const cosigners = record.cosigners.map((cosigner) => (cosigner === before ? after : cosigner));
  if (!origin) return { cosigners };

  const { descriptor } = withOrigin(wallet, keyIndex, parseOrigin(origin));
  // The copy that the user saved still has the old origin.
  return descriptor === record.descriptor
    ? { cosigners }
    : { cosigners, descriptor, descriptorSavedAt: null, kitPrintedAt: undefined };
}

/** Gives the wallet, unless a copy of it remains under another name. */
export async function deleteWallet(app: App, ref: string): Promise<Wallet | null> {
  const { wallet, copies } = await app.store.write(async (writer) => {
    const { record, wallet } = await loadWallet(writer, ref);
    await writer.deleteScope(record.id);
    await writer.delete(WALLETS, GLOBAL, record.id);
    return { wallet, copies: await copiesOf(writer, wallet) };
  });
  app.emit({ type: 'changed', topic: 'wallets' });
  return copies.length === 0 ? wallet : null;
}
