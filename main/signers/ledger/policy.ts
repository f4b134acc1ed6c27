import { QuorateError } from '../../../shared/errors';
import { asciiName } from '../../../shared/text';
import { toWalletPolicy } from '../../bitcoin/descriptor/bip388';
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
const MAX_KEYS = 15;
const MAX_TEMPLATE_BYTES = 512;
const MAX_NAME_BYTES = 64;

/** The app takes only printable ASCII with no space at either end, and fails obscurely on anything else. */
export function deviceName(walletName: string, wallet: Wallet): string {
  return asciiName(walletName, MAX_NAME_BYTES, `Wallet ${wallet.id}`);
}

export function ledgerPolicy(wallet: Wallet, name: string): LedgerPolicy {
  const { template, keys } = toWalletPolicy(wallet);
  if (keys.length > MAX_KEYS) {
    const counted = wallet.keys.some((key) => key.unspendable) ? ', counting taproot’s unspendable one' : '';
    throw refusal(`it takes at most ${MAX_KEYS} keys, and the wallet has ${keys.length}${counted}`);
  }
  if (template.length > MAX_TEMPLATE_BYTES) {
    throw refusal(`it takes a policy of at most ${MAX_TEMPLATE_BYTES} characters, and this has ${template.length}`);
  }
  return { name, template, keys };
}

function refusal(reason: string): QuorateError {
  return new QuorateError('ledger-unsupported', `A Ledger cannot use this wallet: ${reason}. Use another device.`);
}

/** From the app's changelog. Earlier versions refuse such a wallet or, worse, show wrong addresses for it. */
export function oldestAppFor(wallet: Wallet): string {
  if (wallet.keys.length > 10) return '2.4.0';
  if (wallet.scriptType === 'p2tr') return '2.2.1';
  return wallet.multisig ? OLDEST_APP : '2.1.3';
}
