/** libsecp256k1, for public data only. Secrets stay with @scure and @noble. */
import { createRequire } from 'node:module';
import { must } from '../../shared/errors';

type Wasm = typeof import('tiny-secp256k1');

/** Each method throws when given something that is not a point, a scalar or a signature. */
export interface Curve {
  name: 'native' | 'wasm';
  tweakAdd(publicKey: Uint8Array, tweak: Uint8Array, compressed: boolean): Uint8Array;
  convert(publicKey: Uint8Array, compressed: boolean): Uint8Array;
  verifyEcdsa(signature: Uint8Array, hash: Uint8Array, publicKey: Uint8Array): boolean;
}

interface Bindings {
  publicKeyTweakAdd(publicKey: Uint8Array, tweak: Uint8Array, compressed: boolean, output: Uint8Array): Uint8Array;
  publicKeyConvert: Curve['convert'];
  ecdsaVerify: Curve['verifyEcdsa'];
}

type Loader = (name: string) => unknown;

// Both packages find a binary beside their own files, so they are loaded at run time and never bundled.
const loadPackage: Loader = (name) => createRequire(__filename)(name);

/** Copies into a buffer that is used again, since V8 makes a new one for each short array that native code reads. */
function reusing(length: number): (bytes: Uint8Array) => Uint8Array {
  const kept = new Uint8Array(length);
  return (bytes) => {
    if (bytes.length !== length) return bytes;
    kept.set(bytes);
    return kept;
  };
}

function nativeCurve({ publicKeyTweakAdd, publicKeyConvert, ecdsaVerify }: Bindings): Curve {
  const [point, scalar] = [reusing(33), reusing(32)];
  const [short, long] = [new Uint8Array(33), new Uint8Array(65)];
  return {
    name: 'native',
    tweakAdd: (publicKey, tweak, compressed) =>
      new Uint8Array(publicKeyTweakAdd(point(publicKey), scalar(tweak), compressed, compressed ? short : long)),
    convert: publicKeyConvert,
    verifyEcdsa: (signature, hash, publicKey) => ecdsaVerify(signature, scalar(hash), point(publicKey)),
  };
}

/** The native binding where it has a binary for this platform, and the same library as WebAssembly elsewhere. */
export function loadCurve(load: Loader = loadPackage): Curve {
  try {
    // The package's main entry would fall back to `elliptic` without saying so.
    return nativeCurve(load('secp256k1/bindings') as Bindings);
  } catch {
    const wasm = load('tiny-secp256k1') as Wasm;
    return {
      name: 'wasm',
      tweakAdd: (publicKey, tweak, compressed) => must(wasm.pointAddScalar(publicKey, tweak, compressed), 'a point'),
      convert: (publicKey, compressed) => wasm.pointCompress(publicKey, compressed),
      verifyEcdsa: (signature, hash, publicKey) => wasm.verify(hash, publicKey, signature, true),
    };
  }
}

let loadedCurve: Curve | undefined;
let loadedWasm: Wasm | undefined;

function curve(): Curve {
  loadedCurve ??= loadCurve();
  return loadedCurve;
}

/** Building its tables takes as long as deriving 200 keys. */
export function loadCurveAhead(): void {
  curve();
}

/** The libraries throw on malformed input, which for a check is just a "no". */
function holds(check: () => boolean): boolean {
  try {
    return check();
  } catch {
    return false;
  }
}

/** `publicKey + tweak * G`. An uncompressed `publicKey` saves a square root. */
export function tweakAdd(publicKey: Uint8Array, tweak: Uint8Array, compressed = true): Uint8Array {
  return curve().tweakAdd(publicKey, tweak, compressed);
}

export function convertPoint(publicKey: Uint8Array, compressed: boolean): Uint8Array {
  return curve().convert(publicKey, compressed);
}

/** Takes a compressed, uncompressed or x-only key. */
export function isPoint(publicKey: Uint8Array): boolean {
  const { convert } = curve();
  const point = publicKey.length === 32 ? Uint8Array.of(2, ...publicKey) : publicKey;
  // libsecp256k1 also reads the "hybrid" forms 06 and 07, which no node relays.
  return (point.length !== 65 || point[0] === 4) && holds(() => convert(point, true).length === 33);
}

/** `signature` is r and s, 32 bytes each. A high s is refused, as nodes refuse to relay it. */
export function verifyEcdsa(signature: Uint8Array, hash: Uint8Array, publicKey: Uint8Array): boolean {
  const verify = curve().verifyEcdsa;
  return holds(() => verify(signature, hash, publicKey));
}

/** The native binding has no Schnorr, so this always runs as WebAssembly. */
export function verifySchnorr(signature: Uint8Array, hash: Uint8Array, xOnlyKey: Uint8Array): boolean {
  loadedWasm ??= loadPackage('tiny-secp256k1') as Wasm;
  const verify = loadedWasm.verifySchnorr;
  return holds(() => verify(hash, xOnlyKey, signature));
}

/** Schnorr for an x-only key, and ECDSA for any other. */
export type Verify = (signature: Uint8Array, hash: Uint8Array, publicKey: Uint8Array) => boolean;

export const verifyNow: Verify = (signature, hash, publicKey) =>
  (publicKey.length === 32 ? verifySchnorr : verifyEcdsa)(signature, hash, publicKey);
