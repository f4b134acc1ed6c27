/** BIP-32's public derivation on libsecp256k1: one HMAC and one tweak for each child. */
import { createHmac, createSecretKey } from 'node:crypto';
import { convertPoint, tweakAdd } from '../curve';
import { first32Bytes } from '../hash';
import { HARDENED } from './path';

export interface Parent {
  publicKey: Uint8Array;
  chainCode: Uint8Array;
}

/** The key's HMAC for each index: a tweak, then the child's chain code. Latin-1 text costs less than a buffer. */
function digestsOf({ publicKey, chainCode }: Parent): (index: number) => string {
  const message = Buffer.alloc(37);
  message.set(publicKey);
  const key = createSecretKey(chainCode);
  return (index) => {
    if (!Number.isInteger(index) || index < 0 || index >= HARDENED) throw new RangeError('Not an unhardened index');
    message.writeUInt32BE(index, 33);
    return createHmac('sha512', key).update(message).digest('binary');
  };
}

export function descend(from: Parent, steps: readonly number[]): Parent {
  return steps.reduce((parent, step) => {
    const digest = digestsOf(parent)(step);
    return { publicKey: tweakAdd(parent.publicKey, first32Bytes(digest)), chainCode: first32Bytes(digest.slice(32)) };
  }, from);
}

/** What each step adds to the key. */
export function tweaksOf(from: Parent, steps: readonly number[]): Uint8Array[] {
  return steps.map((step, at) => first32Bytes(digestsOf(descend(from, steps.slice(0, at)))(step)));
}

/** The compressed public key of each child. */
export function childrenOf(parent: Parent): (index: number) => Uint8Array {
  const point = convertPoint(parent.publicKey, false);
  const digestAt = digestsOf(parent);
  return (index) => tweakAdd(point, first32Bytes(digestAt(index)));
}
