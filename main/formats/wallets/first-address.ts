import { hasCode, QuorateError } from '../../../shared/errors';
import { decodeAddress } from '../../bitcoin/address';
import type { Wallet } from '../../bitcoin/wallet';

/** Scripts are compared, since signers on regtest write its addresses as testnet's. */
export function isFirstAddress(wallet: Wallet, address: string): boolean {
  try {
    const { script, networks } = decodeAddress(address);
    const sameSide = networks.includes('mainnet') === (wallet.network === 'mainnet');
    return sameSide && Buffer.compare(script, wallet.scriptAt({ branch: 'receive', index: 0 })) === 0;
  } catch (error) {
    if (hasCode(error, 'bad-address')) return false;
    throw error;
  }
}

export function wrongFirstAddress(): QuorateError {
  return new QuorateError(
    'wrong-address',
    'The first address in this file does not come from its keys, so the file was changed or damaged. ' +
      'Do not use it; get a new copy from whoever made it.',
  );
}

export function checkFirstAddress(wallet: Wallet, address: string): void {
  if (!isFirstAddress(wallet, address)) throw wrongFirstAddress();
}
