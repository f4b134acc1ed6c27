import { sha256 as nobleSha256 } from '@noble/hashes/sha2.js';
import { bech32, bech32m, hex } from '@scure/base';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { tweakAdd } from '../../../main/bitcoin/curve';
import { sha256, toHex } from '../../../main/bitcoin/hash';
import { segwitAddress } from '../../../main/bitcoin/segwit-address';
import { compareBytes } from '../../../main/bitcoin/transaction/bytes';
import { testKey } from '../../support/keys';

const RUNS = { seed: 173, numRuns: 500 };

it('writes segwit addresses as @scure/base does', () => {
  const programs = fc.uint8Array({ minLength: 2, maxLength: 40, size: 'max' });
  const property = fc.property(
    fc.constantFrom('bc', 'tb', 'bcrt'),
    fc.nat(16),
    programs,
    (prefix, version, program) => {
      const script = Uint8Array.of(version && 0x50 + version, program.length, ...program);
      const expected = (version === 0 ? bech32 : bech32m).encode(prefix, [version, ...bech32.toWords(program)]);
      expect(segwitAddress(prefix, script)).toBe(expected);
    },
  );
  fc.assert(property, RUNS);
});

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
