import { spellOnDevice } from '../../../shared/device-names';
import { deviceById, deviceRefusal } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { toWalletPolicy } from '../../bitcoin/descriptor/bip388';
import { policyShapeOf } from '../../bitcoin/devices/fit';
import type { Wallet } from '../../bitcoin/wallet';

/** A BIP-388 wallet policy, under the name that the device shows. */
export interface LedgerPolicy {
  name: string;
  template: string;
  keys: string[];
}

export interface RegisteredPolicy extends LedgerPolicy {
  /** In hex. It covers the name, the template and the keys in their order. */
  hmac: string;
}

/** The first version with today's form of wallet policy. */
export const OLDEST_APP = '2.1.0';
const LEDGER = deviceById('ledger');

/** The app takes only printable ASCII with no space at either end, and fails obscurely on anything else. */
export function deviceName(walletName: string, wallet: Wallet): string {
  return spellOnDevice(walletName, wallet.id, LEDGER.maxNameLength);
}

export function ledgerPolicy(wallet: Wallet, name: string): LedgerPolicy {
  const { template, keys } = toWalletPolicy(wallet);
  const refusal = deviceRefusal(LEDGER, policyShapeOf(wallet));
  if (!refusal) return { name, template, keys };
  const counted = wallet.keys.some((key) => key.unspendable) ? ' Taproot’s unspendable key counts as one.' : '';
  throw new QuorateError('ledger-unsupported', `${refusal}${counted} Use another device.`);
}

/** From the app's changelog. Earlier versions refuse such a wallet or, worse, show wrong addresses for it. */
export function oldestAppFor(wallet: Wallet): string {
  if (wallet.paths.some(({ musig2 }) => musig2)) return '2.4.1';
  if (wallet.keys.length > 10) return '2.4.0';
  if (wallet.scriptType === 'p2tr') return '2.2.1';
  return wallet.multisig ? OLDEST_APP : '2.1.3';
}
