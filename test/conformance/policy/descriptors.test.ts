import { secp256k1 } from '@noble/curves/secp256k1.js';
import { HDKey } from '@scure/bip32';
import { expect, it } from 'vitest';
import { fromWalletPolicy, toWalletPolicy } from '../../../main/bitcoin/descriptor/bip388';
import { stripChecksum, withChecksum } from '../../../main/bitcoin/descriptor/checksum';
import { deriverOf, scriptsOf } from '../../../main/bitcoin/descriptor/derive';
import { formatSuffix, parseKeyExpression, stepsOn } from '../../../main/bitcoin/descriptor/key-expression';
import { parseShape } from '../../../main/bitcoin/descriptor/shape';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { toHex } from '../../../main/bitcoin/hash';
import { base58check } from '../../../main/bitcoin/keys/secrets';
import { QuorateError } from '../../../shared/errors';
import { testKey } from '../../support/keys';
import { refusalOf } from '../../support/refusals';
import { describeVectors, vectorJson } from '../../support/vectors';

const WIF = /\b[5KL][1-9A-HJ-NP-Za-km-z]{50,51}\b/g;
const XPRV = /(xprv\w+)((?:\/(?:\d+|\*)['h]?)*)/g;

/** Quorate takes no private key in a descriptor, so the vectors' are swapped for their public keys at `index`. */
function withPublicKeys(descriptor, index = 0) {
  return descriptor
    .replace(WIF, (wif) => toHex(secp256k1.getPublicKey(base58check.decode(wif).slice(1, 33), wif[0] !== '5')))
    .replace(XPRV, (_, xprv, steps) => {
      const key = HDKey.fromExtendedKey(xprv);
      if (!/['h]/.test(steps)) return key.publicExtendedKey + steps;
      return key.derive(`m${steps.replace('*', index).replaceAll('h', "'")}`).publicExtendedKey;
    });
}

function derive(descriptor, index) {
  const shape = parseShape(withPublicKeys(descriptor, index));
  return scriptsOf(
    shape,
    shape.keys.map((key) => deriverOf(key, 0)(index)),
  );
}

const readKey = (name) => parseKeyExpression({ name, args: null, start: 0 }, false);

describeVectors('BIP-380', () => {
  const { checksum, keys } = vectorJson('bips/bip380.json');

  it('writes and verifies checksums', () => {
    expect(checksum.withoutChecksum.map(withChecksum)).toEqual(checksum.valid);
    expect(checksum.valid.map(stripChecksum)).toEqual(checksum.withoutChecksum);
    for (const text of checksum.invalid) expect(refusalOf(() => stripChecksum(text)).code).toMatch(/^bad-/);
  });

  it.each(keys.valid)('reads key expression %#, or says why a wallet cannot hold it', (text) => {
    if (/prv|^[5L]/.test(text)) expect(refusalOf(() => readKey(text)).code).toBe('private-key');
    else if (/^04|pub\w+\/.*h/.test(text)) expect(refusalOf(() => readKey(text)).code).toBe('unsupported-descriptor');
    else {
      const key = readKey(text);
      expect((key.extended?.xpub ?? toHex(key.publicKey)) + formatSuffix(key)).toBe(text.replace(/^\[.*\]/, ''));
    }
  });

  // Signers write H for a hardened step, and it can mean nothing else, so it is read.
  it.each(keys.invalid.filter((text) => !text.includes('/0H')))('refuses key expression %#', (text) => {
    const neutered = text.replace(/xprv\w+/, (xprv) => HDKey.fromExtendedKey(xprv).publicExtendedKey);
    expect(refusalOf(() => readKey(neutered))).toBeInstanceOf(QuorateError);
  });
});

describeVectors('BIPs 381 to 383, 386 and 387', () => {
  const bips = [381, 382, 383, 386, 387].map((number) => vectorJson(`bips/bip${number}.json`));
  const valid = bips.flatMap((bip) => bip.valid);
  const isScript = ({ descriptor }) => /^(wsh|tr|sh\(wsh|sh\(multi)\(/.test(descriptor);

  it.each(valid.filter(isScript))('derives the scripts of vector %#', ({ descriptor, scripts }) => {
    expect(scripts.map((_, index) => toHex(derive(descriptor, index).script))).toEqual(scripts);
  });

  it('sorts derived keys afresh at each index', () => {
    const { descriptor, scripts } = valid.find((vector) => vector.descriptor.startsWith('sortedmulti(2'));
    expect(scripts.map((_, index) => toHex(derive(`wsh(${descriptor})`, index).witnessScript))).toEqual(scripts);
  });

  it.each(valid.filter((vector) => !isScript(vector)))('refuses single-key or bare vector %#', ({ descriptor }) => {
    const code = descriptor.includes('multi') ? 'bad-descriptor' : 'unsupported-descriptor';
    expect(refusalOf(() => derive(descriptor, 0)).code).toBe(code);
  });

  it.each(bips.flatMap((bip) => bip.invalid))('refuses invalid vector %#', (descriptor) => {
    const error = refusalOf(() => derive(descriptor, 0));
    expect(error).toBeInstanceOf(QuorateError);
    expect(error.code).not.toBe('private-key');
  });
});

describeVectors('BIP-388', () => {
  const { valid, invalidTemplates } = vectorJson('bips/bip388.json');
  const usable = ({ template }) => /^(wsh|tr)\(/.test(template);

  it.each(valid.filter(usable))('reads and writes $template', ({ template, keys, descriptor, receive, change }) => {
    const wallet = fromWalletPolicy({ template, keys });
    expect(stripChecksum(wallet.descriptor)).toBe(descriptor.replaceAll("'", 'h'));
    expect(toWalletPolicy(wallet)).toEqual({ template, keys });
    // The MuSig2 policy comes with no addresses.
    if (template.includes('musig')) return;
    expect([0, 1].map((index) => wallet.addressAt({ branch: 'receive', index }))).toEqual(receive);
    expect([wallet.addressAt({ branch: 'change', index: 0 })]).toEqual(change);
  });

  it.each(valid.filter((vector) => !usable(vector)))('says why it cannot use $template', (policy) => {
    for (const read of [() => fromWalletPolicy(policy), () => parseDescriptor(policy.descriptor)]) {
      expect(refusalOf(read).message).toMatch(/single-key/);
    }
  });

  it.each(invalidTemplates)('refuses %s', (invalid) => {
    // Inside wsh(), a single key is refused for the fault that the BIP means, and not for being single.
    const template = invalid.replace(/^pkh\(.*/, 'wsh($&)');
    const count = new Set(template.match(/@\d+/g)).size;
    const keys = Array.from({ length: count }, (_, at) => testKey(at, { network: 'mainnet' }).text);
    expect(refusalOf(() => fromWalletPolicy({ template, keys }))).toBeInstanceOf(QuorateError);
  });
});

describeVectors('BIP-390', () => {
  const { valid, invalid } = vectorJson('bips/bip390.json');

  it.each(valid)('derives the scripts of vector %#', ({ descriptor, scripts }) => {
    // No wallet is a rawtr(), so its key is derived as tr()'s and left untweaked.
    const [key] = parseShape(withPublicKeys(descriptor).replace(/^raw/, '')).keys;
    const scriptAt = (index) =>
      descriptor.startsWith('raw')
        ? `5120${toHex(deriverOf(key, 0)(index).slice(1))}`
        : toHex(derive(descriptor, index).script);
    expect(scripts.map((_, index) => scriptAt(index))).toEqual(scripts);
  });

  it.each(invalid)('refuses invalid vector %#', (descriptor) => {
    expect(refusalOf(() => derive(descriptor, 0))).toBeInstanceOf(QuorateError);
  });
});

describeVectors('BIP-389', () => {
  const { valid, invalid } = vectorJson('bips/bip389.json');
  const keysIn = (descriptor) => descriptor.match(/xpub[^,)]+/g).map(readKey);

  it.each(valid.filter(({ descriptor }) => !descriptor.includes('prv')))('expands vector %#', (vector) => {
    const steps = (descriptor, branch) => keysIn(descriptor).map((key) => stepsOn(key, branch));
    expect(vector.expandsTo.map((_, at) => steps(vector.descriptor, at))).toEqual(
      vector.expandsTo.map((one) => steps(one, 0)),
    );
  });

  it('gives a multisig its two branches', () => {
    const { descriptor, expandsTo } = valid.find((vector) => vector.descriptor.startsWith('multi'));
    const wallet = parseDescriptor(`wsh(${descriptor})`);
    expect(['receive', 'change'].map(wallet.branchDescriptor)).toEqual(
      expandsTo.map((one) => withChecksum(`wsh(${one})`)),
    );
  });

  it.each(invalid)('refuses invalid vector %#', (descriptor) => {
    const asWallet = withPublicKeys(descriptor).replace(/^w?pkh\((.*)\)$/, 'wsh(pkh($1))');
    expect(refusalOf(() => parseDescriptor(asWallet)).code).toMatch(/^bad-/);
  });
});
