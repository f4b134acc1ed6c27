import { HDKey } from '@scure/bip32';
import { encode, Tagged } from 'cborg';
import { describe, expect, it } from 'vitest';
import { decodeFrames } from '../../../shared/qr/scanner';
import { encodeBytewords } from '../../../shared/qr/ur/bytewords';
import { noise, withCode } from './samples';

const master = HDKey.fromMasterSeed(noise(32));
const account = master.derive("m/48'/0'/0'/2'");
const fingerprint = master.fingerprint.toString(16).padStart(8, '0');
const expression = `[${fingerprint}/48h/0h/0h/2h]${account.publicExtendedKey}`;

const map = (fields) => new Map(Object.entries(fields).map(([key, value]) => [Number(key), value]));
const path = (fields) => new Tagged(304, map(fields));
const STEPS = [48, true, 0, true, 0, true, 2, true];
const key = (more = {}) =>
  map({
    3: account.publicKey,
    4: account.chainCode,
    6: path({ 1: STEPS, 2: master.fingerprint }),
    8: account.parentFingerprint,
    ...more,
  });
const read = (type, value) =>
  new TextDecoder().decode(decodeFrames(`ur:${type}/${encodeBytewords(encode(value))}`).bytes);

describe('structured UR types', () => {
  it('spell a crypto-hdkey as the xpub that BIP-32 gives', () => {
    expect(read('crypto-hdkey', key())).toBe(expression);
  });

  it.each([
    [[0, false, [], false], '/0/*'],
    [[[0, false, 1, false], [], false], '/<0;1>/*'],
    [[[2, 3], false, [], false], '/<2;3>/*'],
  ])('keep the child path %j', (components, suffix) => {
    expect(read('crypto-hdkey', key({ 7: path({ 1: components }) }))).toBe(expression + suffix);
  });

  it('S2: keep multi apart from sortedmulti', () => {
    const quorum = (tag) =>
      new Tagged(400, new Tagged(401, new Tagged(tag, map({ 1: 1, 2: [new Tagged(303, key())] }))));
    expect(read('crypto-output', quorum(406))).toBe(`sh(wsh(multi(1,${expression})))`);
    expect(read('crypto-output', quorum(407))).toBe(`sh(wsh(sortedmulti(1,${expression})))`);
  });

  it("take the account's fingerprint for a key that names none", () => {
    const output = new Tagged(401, new Tagged(303, key({ 6: path({ 1: STEPS }) })));
    expect(read('crypto-account', map({ 1: master.fingerprint, 2: [output] }))).toBe(`wsh(cosigner(${expression}))`);
  });

  it('S6: refuse a private key or a seed', () => {
    const secret = key({ 2: true, 3: Uint8Array.from([0, ...account.privateKey]) });
    expect(() => read('crypto-hdkey', secret)).toThrow(withCode('private-key'));
    expect(() => read('crypto-seed', map({ 1: noise(16) }))).toThrow(withCode('private-key'));
  });

  it("refuse another coin's key, an unknown type and a placeholder with no key", () => {
    expect(() => read('crypto-hdkey', key({ 5: new Tagged(305, map({ 1: 60 })) }))).toThrow(withCode('qr-unsupported'));
    expect(() => read('eth-signature', map({}))).toThrow(withCode('qr-unsupported'));
    expect(() => read('output-descriptor', map({ 1: 'wsh(pk(@1))', 2: [key()] }))).toThrow(withCode('qr-invalid'));
  });

  it('stop filling placeholders at the limit for a descriptor', () => {
    expect(() => read('output-descriptor', map({ 1: '@0'.repeat(20_000), 2: [key()] }))).toThrow(withCode('too-large'));
  });
});
