import { sha256 as nobleSha256 } from '@noble/hashes/sha2.js';
import { hex } from '@scure/base';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { tweakAdd } from '../../../main/bitcoin/curve';
import { sha256, toHex } from '../../../main/bitcoin/hash';
import { compareBytes } from '../../../main/bitcoin/transaction/bytes';
import { testKey } from '../../support/keys';

const RUNS = { seed: 173, numRuns: 500 };

it('hashes and writes hex as @noble and @scure do, whether or not the bytes fit the scratch buffer', () => {
  const property = fc.property(fc.array(fc.uint8Array({ maxLength: 1500, size: 'max' }), { maxLength: 3 }), (parts) => {
    const whole = new Uint8Array(Buffer.concat(parts));
    expect(sha256(...parts)).toEqual(nobleSha256(whole));
    expect(toHex(whole)).toBe(hex.encode(whole));
  });
  fc.assert(property, { ...RUNS, numRuns: 100 });
});

it('gives each tweaked key bytes of its own', () => {
  const { publicKey } = testKey(0).account;
  const first = tweakAdd(publicKey, sha256());
  const before = toHex(first);
  expect(toHex(tweakAdd(publicKey, sha256(first)))).not.toBe(before);
  expect(toHex(first)).toBe(before);
});

it('orders bytes as Buffer.compare does', () => {
  const bytes = fc.uint8Array({ maxLength: 4, max: 2 });
  const property = fc.property(bytes, bytes, (a, b) => Math.sign(compareBytes(a, b)) === Buffer.compare(a, b));
  fc.assert(property, RUNS);
});
