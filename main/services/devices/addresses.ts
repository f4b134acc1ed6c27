import { hasCode, must, QuorateError, reworded } from '../../../shared/errors';
import type { Place } from '../../../shared/policy';
import { decodeAddress } from '../../bitcoin/address';
import { equalBytes } from '../../bitcoin/transaction/bytes';
import type { Wallet } from '../../bitcoin/wallet';
import { LOOKAHEAD } from '../../chain/watch';
import { quoted } from '../../signers/external/command';
import type { App } from '../context';
import { raiseDispute } from '../wallets/disputes';
import { cosignerChanges, editWallet } from '../wallets/edit';
import { nextIndexes } from '../wallets/indexes';
import type { StoredWallet } from '../wallets/record';

/** An address that a device has confirmed gets paid, so it must be one that a scan will find. */
export async function checkWithinReach(app: App, { record }: StoredWallet, { branch, index }: Place): Promise<void> {
  const limit = (await app.store.read((reader) => nextIndexes(reader, record.id)))[branch] + LOOKAHEAD;
  if (index < limit) return;
  throw new QuorateError(
    'distant-address',
    `Address ${index} is too far past those in use for a payment to it to be noticed. Choose an index below ${limit}.`,
  );
}

/** By script, since devices spell regtest addresses as testnet ones. */
function isAddressAt(wallet: Wallet, place: Place, address: string): boolean {
  try {
    const { script, networks } = decodeAddress(address);
    return (
      equalBytes(script, wallet.scriptAt(place)) && networks.includes('mainnet') === (wallet.network === 'mainnet')
    );
  } catch (error) {
    if (error instanceof QuorateError) return false;
    throw error;
  }
}

/** Compares what a device showed with our own address, and records who has thereby confirmed the wallet. */
export async function confirmShown(
  app: App,
  { record, wallet }: StoredWallet,
  { place, shown, keyIndexes }: { place: Place; shown: string; keyIndexes: number[] },
): Promise<{ address: string }> {
  const address = wallet.addressAt(place);
  const confirmed = isAddressAt(wallet, place, shown);
  for (const keyIndex of keyIndexes) {
    await (confirmed
      ? editWallet(app, record.id, (stored) => cosignerChanges(stored, { wallet: record.id, keyIndex, confirmed }))
      : raiseDispute(app, record.id, { keyIndex, place, shown: quoted(shown) }));
  }
  if (!confirmed) {
    throw new QuorateError(
      'address-mismatch',
      `Do not use this address. The device shows ${quoted(shown)}, but Quorate has ${address}. This computer or the ` +
        'device has a different wallet: compare every cosigner’s key before anything is sent to it.',
      { details: { device: quoted(shown), expected: address } },
    );
  }
  return { address };
}

/** People reject an address when it differs, but also by a slip. Only they know which, so the error asks. */
export function askingWhy(keyIndexes: number[], { index }: Place): (error: unknown) => never {
  return (error) => {
    if (!hasCode(error, 'ledger-rejected', 'signer-rejected')) throw error;
    const message = 'The address was rejected on the device. Was it different from the one shown here?';
    throw reworded(error, message, { keyIndex: must(keyIndexes[0]), index });
  };
}
