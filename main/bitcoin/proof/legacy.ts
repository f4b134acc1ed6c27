import { secp256k1 } from '@noble/curves/secp256k1.js';
import { convertPoint } from '../curve';
import { hash160, hash256 } from '../hash';
import { ByteWriter, equalBytes } from '../transaction/bytes';
import type { Verdict } from '../transaction/machine';

/** Headers 27 to 30 mean an uncompressed key, and 31 to 34 a compressed one; each carries the recovery id. */
const FIRST_HEADER = 27;

/** The key that made a signature of Bitcoin Core's `signmessage`, in the form that its header names. */
export function recoverSigner(message: string, signature: Uint8Array): Uint8Array | null {
  const header = (signature[0] ?? 0) - FIRST_HEADER;
  if (signature.length !== 65 || header < 0 || header > 7) return null;
  const signed = new ByteWriter().sizedBytes(Buffer.from('Bitcoin Signed Message:\n')).sizedBytes(Buffer.from(message));
  try {
    const recoverable = Uint8Array.of(header % 4, ...signature.subarray(1));
    return convertPoint(
      secp256k1.recoverPublicKey(recoverable, hash256(signed.peek()), { prehash: false }),
      header > 3,
    );
  } catch {
    // No point on the curve fits the signature.
    return null;
  }
}

/** BIP-322 keeps the old format for P2PKH addresses alone. */
export function verifyLegacy(script: Uint8Array, message: string, signature: Uint8Array): Verdict {
  const signer = recoverSigner(message, signature);
  if (signer && equalBytes(hash160(signer), script.subarray(3, 23))) return { state: 'valid', reason: '' };
  return { state: 'invalid', reason: 'it is for another message or address' };
}
