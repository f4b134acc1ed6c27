/** The distinct account keys behind a descriptor's key expressions. */
import { must, QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import { toHex } from '../hash';
import { checkPrefix } from '../keys/account';
import { isUnspendable } from '../keys/unspendable';
import { checkKeyNetwork, encodeXpub } from '../keys/xpub';
import type { WalletKey } from '../wallet';
import type { KeyExpression } from './key-expression';
import { isMusig, keysIn } from './musig-expression';
import { duplicateKey, unsupported } from './refusals';
import type { Shape } from './shape';

export interface Accounts {
  keys: WalletKey[];
  /** For each key expression, its index into `keys`; for a `musig()`, those of its participants. */
  keyIndexes: number[][];
}

/** With none named, test keys are taken as testnet's. */
export function networkOf({ keys }: Shape, named: Network | undefined): Network {
  const extended = keys.flatMap(keysIn).flatMap((key) => key.extended ?? []);
  const first = must(extended[0]);
  if (extended.some(({ mainnet }) => mainnet !== first.mainnet)) {
    throw new QuorateError(
      'mixed-networks',
      'Some keys are for mainnet (xpub) and some for a test network (tpub). Export them all for one network.',
    );
  }
  if (named) checkKeyNetwork(first, named);
  return named ?? (first.mainnet ? 'mainnet' : 'testnet');
}

function walletKeyOf(key: KeyExpression, isInternal: boolean, network: Network): WalletKey {
  const { origin, extended, publicKey } = key;
  const unspendable = isUnspendable(publicKey);
  if (unspendable && !isInternal) throw unsupported('a script asks for a signature by a key that nobody holds');
  if (extended) return { ...origin, xpub: extended.xpub, unspendable };
  if (!unspendable) throw unsupported('it holds a bare public key, and a cosigner is known by an xpub');
  // BIP-341's bare H. It takes no steps, so this chain code is never used.
  const fields = { depth: 0, parentFingerprint: 0, childNumber: 0, chainCode: new Uint8Array(32) };
  return { ...origin, xpub: encodeXpub({ ...fields, mainnet: network === 'mainnet', publicKey }), unspendable };
}

export function accountsOf(shape: Shape, network: Network): Accounts {
  const keys: WalletKey[] = [];
  const byPoint = new Map<string, number>();
  const indexOf = (expression: KeyExpression, at: number, isInternal: boolean): number => {
    if (expression.extended) checkPrefix(expression.extended.prefix, shape.scriptType);
    const key = walletKeyOf(expression, isInternal, network);
    // By x alone: a fingerprint, a depth or a chain code is free to make up, and whoever holds a key holds its negation.
    const point = toHex(expression.publicKey.subarray(1));
    const index = byPoint.get(point) ?? keys.push(key) - 1;
    byPoint.set(point, index);
    const first = must(keys[index]);
    if (first.xpub !== key.xpub || first.fingerprint !== key.fingerprint || first.path !== key.path) {
      throw duplicateKey(`Key ${at + 1} is the same key as key ${index + 1}, under another fingerprint, path or xpub.`);
    }
    return index;
  };
  const keyIndexes = shape.keys.map((placed, at) => {
    if (!isMusig(placed)) return [indexOf(placed, at, shape.scriptType === 'p2tr' && at === 0)];
    const indexes = placed.participants.map((participant) => indexOf(participant, at, false));
    if (new Set(indexes).size < indexes.length) throw duplicateKey('One key stands twice in a musig().');
    if (indexes.length < 2) throw unsupported('a musig() holds only one key');
    return indexes;
  });
  return { keys, keyIndexes };
}
