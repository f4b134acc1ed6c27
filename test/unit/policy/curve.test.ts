import { createRequire } from 'node:module';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { HDKey } from '@scure/bip32';
import { p2ms, p2sh, p2tr, p2tr_ms, p2wsh } from '@scure/btc-signer';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { isPoint, loadCurve, verifyEcdsa, verifySchnorr } from '../../../main/bitcoin/curve';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { sha256, toHex } from '../../../main/bitcoin/hash';
import { childrenOf, descend } from '../../../main/bitcoin/keys/children';
import { testKey, withTestKeys } from '../../support/keys';

const RUNS = { seed: 256, numRuns: 25 };
const { Point } = secp256k1;
const scalar = fc.string().map((text) => sha256(Buffer.from(text)));
const index = fc.nat(2 ** 31 - 1);
const flipped = (bytes, bit) => bytes.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));

function withoutBinary(name) {
  if (name === 'secp256k1/bindings') throw new Error('No native build was found');
  return createRequire(import.meta.url)(name);
}

it('falls back to WebAssembly where the native binary is missing', () => {
  expect(loadCurve(withoutBinary).name).toBe('wasm');
});

describe.each([loadCurve(), loadCurve(withoutBinary)])('the $name curve', (curve) => {
  it('tweaks and converts points as @noble does', () => {
    const property = fc.property(scalar, scalar, fc.boolean(), fc.boolean(), (secret, tweak, given, wanted) => {
      const publicKey = secp256k1.getPublicKey(secret, given);
      const point = Point.fromBytes(publicKey);
      const sum = point.add(Point.fromBytes(secp256k1.getPublicKey(tweak)));
      expect(toHex(curve.tweakAdd(publicKey, tweak, wanted))).toBe(sum.toHex(wanted));
      expect(toHex(curve.convert(publicKey, wanted))).toBe(point.toHex(wanted));
    });
    fc.assert(property, RUNS);
  });

  it("accepts @noble's ECDSA signatures, but not for another hash, nor with a high S", () => {
    const property = fc.property(scalar, scalar, fc.nat(255), (secret, hash, bit) => {
      const publicKey = secp256k1.getPublicKey(secret);
      const signature = secp256k1.sign(hash, secret, { prehash: false });
      const { r, s } = secp256k1.Signature.fromBytes(signature);
      expect(curve.verifyEcdsa(signature, hash, publicKey)).toBe(true);
      expect(curve.verifyEcdsa(signature, flipped(hash, bit), publicKey)).toBe(false);
      expect(curve.verifyEcdsa(new secp256k1.Signature(r, Point.Fn.ORDER - s).toBytes(), hash, publicKey)).toBe(false);
    });
    fc.assert(property, RUNS);
  });
});

it("accepts @noble's Schnorr signatures, and none with a bit changed", () => {
  const property = fc.property(scalar, scalar, fc.nat(511), (secret, hash, bit) => {
    const signature = schnorr.sign(hash, secret, hash);
    expect(verifySchnorr(signature, hash, schnorr.getPublicKey(secret))).toBe(true);
    expect(verifySchnorr(flipped(signature, bit), hash, schnorr.getPublicKey(secret))).toBe(false);
  });
  fc.assert(property, RUNS);
});

it('knows a point as @noble does, and answers no to malformed input', () => {
  const property = fc.property(scalar, (x) => {
    expect(isPoint(x)).toBe(secp256k1.utils.isValidPublicKey(Uint8Array.of(2, ...x)));
  });
  fc.assert(property, RUNS);
  const [, ...coordinates] = Point.BASE.toBytes(false);
  expect(isPoint(Uint8Array.of(6, ...coordinates))).toBe(false);
  const overflowing = new Uint8Array(64).fill(255);
  expect(verifyEcdsa(overflowing, sha256(), Point.BASE.toBytes())).toBe(false);
  expect(verifySchnorr(overflowing, sha256(), new Uint8Array(5))).toBe(false);
});

it('derives children as @scure/bip32 does', () => {
  const property = fc.property(scalar, fc.array(index, { maxLength: 2 }), index, (seed, steps, last) => {
    const root = HDKey.fromMasterSeed(seed).wipePrivateData();
    const expected = [...steps, last].reduce((key, step) => key.deriveChild(step), root);
    expect(childrenOf(descend(root, steps))(last)).toEqual(expected.publicKey);
  });
  fc.assert(property, RUNS);
  expect(() => childrenOf(testKey(0).account)(2 ** 31)).toThrow(RangeError);
});

it('builds scripts and control blocks as @scure/btc-signer does', () => {
  const templates = ['sh(multi(2,@0,@1))', 'sh(wsh(multi(2,@0,@1)))', 'tr(@2,multi_a(2,@0,@1))'];
  const [legacy, nested, taproot] = templates.map((template) => parseDescriptor(withTestKeys(template)));
  const property = fc.property(index, (at) => {
    const place = { branch: 'change', index: at };
    const [a, b, c] = [0, 1, 2].map((number) => testKey(number).account.derive(`m/1/${at}`).publicKey);
    expect(legacy.scriptAt(place)).toEqual(p2sh(p2ms(2, [a, b])).script);
    expect(nested.scriptAt(place)).toEqual(p2sh(p2wsh(p2ms(2, [a, b]))).script);
    const expected = p2tr(c.slice(1), p2tr_ms(2, [a.slice(1), b.slice(1)]));
    expect(taproot.scriptAt(place)).toEqual(expected.script);
    expect(taproot.outputAt(place).taproot.leaves[0].controlBlock).toEqual(expected.leaves[0].controlBlock);
  });
  fc.assert(property, { ...RUNS, numRuns: 10 });
});
