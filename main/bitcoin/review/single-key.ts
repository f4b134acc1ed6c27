import { p2pkh, p2sh, p2tr, p2wpkh } from '@scure/btc-signer/payment.js';
import { isPoint } from '../curve';
import { HARDENED } from '../keys/path';
import type { Origin } from '../psbt/values';
import { xOnly } from '../psbt/wallet-fields';
import { equalBytes } from '../transaction/bytes';

/** By the purpose that a path starts with: BIPs 44, 49, 84 and 86. */
const SCRIPTS: Partial<Record<number, (publicKey: Uint8Array) => Uint8Array>> = {
  44: (publicKey) => p2pkh(publicKey).script,
  49: (publicKey) => p2sh(p2wpkh(publicKey)).script,
  84: (publicKey) => p2wpkh(publicKey).script,
  86: (publicKey) => p2tr(xOnly(publicKey)).script,
};

/**
 * Whether these origins describe a receiving address of an ordinary single-key account, apart from the wallet's own.
 * A cosigner's wallet writes them into any PSBT that pays it, and they claim no key of ours.
 */
export function isSingleKeyReceipt(
  script: Uint8Array,
  origins: readonly Origin[],
  accountPaths: readonly number[][],
): boolean {
  const [origin] = origins;
  if (!origin || origins.length > 1) return false;
  const { path, publicKey } = origin;
  const scriptOf = SCRIPTS[(path[0] ?? 0) - HARDENED];
  if (!scriptOf || path.length !== 5 || path[3] !== 0) return false;
  if (accountPaths.some((account) => account.every((step, at) => step === path[at]))) return false;
  const point = publicKey.length === 32 ? Uint8Array.of(2, ...publicKey) : publicKey;
  return point.length === 33 && isPoint(point) && equalBytes(scriptOf(point), script);
}
