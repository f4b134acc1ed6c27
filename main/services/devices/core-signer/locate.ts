import { BRANCHES, type Place } from '../../../../shared/policy';
import { stripChecksum } from '../../../bitcoin/descriptor/checksum';
import { toHex } from '../../../bitcoin/hash';
import { HARDENED } from '../../../bitcoin/keys/path';
import type { Wallet } from '../../../bitcoin/wallet';
import { descriptorAt } from '../../../signers/external/descriptor';

/**
 * Where in the wallet the one address of `descriptor` is. Core spells it with bare public keys, each behind its whole
 * path, so the index there is a hint, and the keys derived at that index decide.
 */
export function locate(wallet: Wallet, descriptor: string): Place | undefined {
  const text = stripChecksum(descriptor).replaceAll("'", 'h');
  const index = Number(/\/(\d{1,10})(?:\][0-9a-f]{64,66})?[,)]/.exec(text)?.[1]);
  if (!(index < HARDENED)) return undefined;
  const xOnly = (hex: string): string => hex.slice(-64);
  const stated = new Set(text.match(/\b[0-9a-f]{64,66}\b/g)?.map(xOnly));
  return BRANCHES.map((branch) => ({ branch, index })).find((place) => {
    if (stripChecksum(descriptorAt(wallet, place)) === text) return true;
    const derived = new Set(wallet.outputAt(place).keys.map(({ publicKey }) => xOnly(toHex(publicKey))));
    return derived.size === stated.size && [...derived].every((key) => stated.has(key));
  });
}
