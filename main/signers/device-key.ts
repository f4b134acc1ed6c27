import { QuorateError } from '../../shared/errors';
import type { Network } from '../../shared/networks';
import type { AccountKey } from '../../shared/policy';
import { parsePath } from '../bitcoin/keys/path';
import { checkKeyNetwork, decodeXpub } from '../bitcoin/keys/xpub';

/** An xpub records its own depth and last step, which shows a key from another path than the one asked for. */
export function checkedAccountKey({ fingerprint, path, xpub }: AccountKey, network: Network): AccountKey {
  const key = decodeXpub(xpub);
  checkKeyNetwork(key, network);
  const steps = parsePath(path);
  if (key.depth === steps.length && key.childNumber === steps.at(-1)) return { fingerprint, path, xpub: key.xpub };
  throw new QuorateError('wrong-key-path', `The device gave a key that is not the one at ${path}. Do not use it.`);
}
