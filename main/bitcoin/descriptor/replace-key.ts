import { must } from '../../../shared/errors';
import { type AccountKey, keyExpression } from '../../../shared/policy';
import { unspendableXpub } from '../keys/unspendable';
import type { Wallet } from '../wallet';
import { spellAccount } from './branches';
import { formatSuffix } from './key-expression';
import { parseShape, writeShape } from './shape';
import { parseDescriptor } from './wallet';

/** The same policy, with `key` in every place that the key at `keyIndex` had. */
export function withKeyReplaced(wallet: Wallet, keyIndex: number, key: AccountKey): Wallet {
  const old = must(wallet.keys[keyIndex]);
  const before = wallet.keys.filter(({ unspendable }) => !unspendable).map(({ xpub }) => xpub);
  const after = before.map((xpub) => (xpub === old.xpub ? key.xpub : xpub));
  const mainnet = wallet.network === 'mainnet';
  // A placeholder that was made from the cosigners' keys is made again, so that their keys still rebuild the wallet.
  const spellings = new Map([
    [old.xpub, keyExpression(key)],
    [unspendableXpub(before, mainnet), unspendableXpub(after, mainnet)],
  ]);
  const shape = parseShape(wallet.descriptor);
  const text = writeShape(
    shape,
    (each) => (spellings.get(each.extended?.xpub ?? '') ?? spellAccount(each, shape)) + formatSuffix(each),
  );
  return parseDescriptor(text, wallet.network);
}
