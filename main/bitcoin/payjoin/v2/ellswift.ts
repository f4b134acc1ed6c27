/** A whole point as 64 bytes that look random. `@scure` carries x alone; libsecp256k1 takes y's parity from t, the second half. */
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { elligatorSwift } from '@scure/btc-signer/p2p.js';

export const ELLSWIFT_BYTES = 64;

const { Point } = secp256k1;
const { Fp } = Point;

const tOf = (encoded: Uint8Array): bigint => Fp.create(Fp.fromBytes(encoded.subarray(32), true));

export function toEllswift(publicKey: Uint8Array): Uint8Array {
  const { x, y } = Point.fromBytes(publicKey).toAffine();
  const encoded = elligatorSwift.encode(x);
  const t = tOf(encoded);
  if (t % 2n !== y % 2n) encoded.set(Fp.toBytes(Fp.neg(t)), 32);
  return encoded;
}

/** Uncompressed. Any 64 bytes are some point. */
export function fromEllswift(encoded: Uint8Array): Uint8Array {
  return Point.fromBytes(Uint8Array.of(2 + Number(tOf(encoded) % 2n), ...elligatorSwift.decode(encoded))).toBytes(
    false,
  );
}
