import { type Verify, verifyEcdsa, verifySchnorr } from '../curve';
import { pooledBytes } from './bytes';
import { SIGHASH_ALL, SIGHASH_DEFAULT } from './sighash';

/** Why a signature is refused. */
export type SignatureFault = 'malformed' | 'sighash' | 'high-s' | 'invalid';

/** Each follows the words "the signature". */
export const FAULT_WORDS: Record<SignatureFault, string> = {
  malformed: 'is malformed',
  sighash: 'does not cover the whole transaction (its sighash type is not ALL)',
  'high-s': 'is in a form that nodes do not relay (high S)',
  invalid: 'does not verify',
};

const HALF_ORDER = Buffer.from('7fffffffffffffffffffffffffffffff5d576e7357a4501ddfe92f46681b20a0', 'hex');

/** Copies one DER integer into its half of `compact`, and gives where it ends; -1 unless it is strict (BIP-66). */
function readInteger(signature: Uint8Array, at: number, compact: Uint8Array, halfEnd: number): number {
  const length = signature[at + 1] ?? 0;
  const first = signature[at + 2] ?? 0x80;
  const padded = first === 0 && length > 1;
  const digits = padded ? length - 1 : length;
  const end = at + 2 + length;
  if (signature[at] !== 0x02 || length === 0 || digits > 32 || end >= signature.length || first >= 0x80) return -1;
  if (padded && (signature[at + 3] ?? 0) < 0x80) return -1;
  for (let digit = 1; digit <= digits; digit++) compact[halfEnd - digit] = signature[end - digit] ?? 0;
  return end;
}

/** R and S of a DER signature that ends in its sighash byte. */
export function compactOf(signature: Uint8Array): Uint8Array | null {
  if (signature[0] !== 0x30 || signature[1] !== signature.length - 3) return null;
  const compact = pooledBytes(64).fill(0);
  const afterR = readInteger(signature, 2, compact, 32);
  return afterR > 0 && readInteger(signature, afterR, compact, 64) === signature.length - 1 ? compact : null;
}

/** Null if it verifies. A high S is valid to miners, but nodes do not relay it, so the payment would be stuck. */
export function ecdsaFault(
  signature: Uint8Array,
  publicKey: Uint8Array,
  digest: Uint8Array,
  verify: Verify = verifyEcdsa,
): SignatureFault | null {
  const compact = compactOf(signature);
  if (!compact) return 'malformed';
  if (signature[signature.length - 1] !== SIGHASH_ALL) return 'sighash';
  if (verify(compact, digest, publicKey)) return null;
  return Buffer.compare(compact.subarray(32), HALF_ORDER) > 0 ? 'high-s' : 'invalid';
}

export function schnorrFault(
  signature: Uint8Array,
  xOnlyKey: Uint8Array,
  digestFor: (type: typeof SIGHASH_DEFAULT | typeof SIGHASH_ALL) => Uint8Array,
  verify: Verify = verifySchnorr,
): SignatureFault | null {
  // BIP-341 forbids spelling DEFAULT out as a 65th byte.
  if ((signature.length !== 64 && signature.length !== 65) || signature[64] === SIGHASH_DEFAULT) return 'malformed';
  if (signature.length === 65 && signature[64] !== SIGHASH_ALL) return 'sighash';
  const digest = digestFor(signature.length === 64 ? SIGHASH_DEFAULT : SIGHASH_ALL);
  return verify(signature.subarray(0, 64), digest, xOnlyKey) ? null : 'invalid';
}
