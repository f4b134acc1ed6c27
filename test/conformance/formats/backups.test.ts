import { expect, it } from 'vitest';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { fromHex } from '../../../main/bitcoin/hash';
import { decodeXpub, encodeXpub } from '../../../main/bitcoin/keys/xpub';
import { detect } from '../../../main/formats/detect';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { openSealed } from '../../../main/formats/wallets/sealed';
import { testKey } from '../../support/keys';
import { refusalOf } from '../../support/refusals';
import { describeVectors, vectorBytes, vectorJson } from '../../support/vectors';

describeVectors('I9: encrypted backups', () => {
  const bed = vectorBytes('backups/liana-v0.bed');
  const written = Buffer.from(vectorBytes('backups/liana-v0.descriptor.txt')).toString();
  const keys = [...new Set(written.match(/\[.*?\]\w+/g))];

  it("opens Liana's with any one cosigner's key, as bytes or as base64", () => {
    expect(keys).toHaveLength(2);
    for (const content of [bed, Buffer.from(bed).toString('base64').replace(/.{64}/g, '$&\r\n')]) {
      expect(detect(content).kind).toBe('wallet');
      for (const key of [...keys, keys[0].replace(/\[.*\]/, '')]) {
        expect(readWalletFile(content, undefined, key).wallet.descriptor).toBe(parseDescriptor(written).descriptor);
      }
    }
  });

  it('says which key it wants, and refuses another, or any damage to what it needs', () => {
    expect(refusalOf(() => readWalletFile(bed))).toMatchObject({
      code: 'key-needed',
      details: { paths: ['m/48h/1h/0h/2h'] },
    });
    expect(refusalOf(() => readWalletFile(bed, undefined, testKey(0).text)).code).toBe('wrong-key');
    expect(refusalOf(() => readWalletFile(bed.with(200, bed[200] ^ 1), undefined, keys[0])).code).toBe('wrong-key');
    for (let length = 4; length < bed.length; length += 13) {
      expect(refusalOf(() => readWalletFile(bed.subarray(0, length), undefined, keys[0])).code).toBe('bad-wallet-file');
    }
  });
});

/** The BIP's own `encrypted_backup.json`. */
const BIP138 = 'backups/bip138-encrypted-backup.json';

describeVectors(
  'I9: BIP-138',
  () => {
    it("reads the descriptors, the policy and the labels in BIP-138's vectors", () => {
      const wallets = vectorJson(BIP138).filter(
        ({ plaintext, valid }) => plaintext.includes('pub') && !plaintext.includes('"ref"') && valid !== false,
      );
      const read = wallets.map(({ expected_base64: text, keys: [publicKey] }) => {
        const xpub = encodeXpub({ ...decodeXpub(testKey(0).xpub), publicKey: fromHex(publicKey) });
        const { format, wallet, labels } = readWalletFile(text, undefined, xpub);
        return [format, wallet.descriptor.slice(0, 8), labels.length > 0];
      });
      expect(read).toEqual([
        ['bip138', 'wsh(or_d', false],
        ['bip138', 'wsh(sort', false],
        ['bip138', 'wsh(or_d', true],
      ]);
    });

    it("opens BIP-138's vectors with each of their keys", () => {
      for (const { description, expected, keys: publicKeys, plaintext, valid } of vectorJson(BIP138)) {
        for (const key of publicKeys) {
          const open = () => openSealed(fromHex(expected), [fromHex(key)]);
          if (valid === false) expect(refusalOf(open).code, description).toBe('bad-wallet-file');
          else expect(Buffer.from(open().items[0].bytes).toString(), description).toBe(plaintext);
        }
      }
    });
  },
  BIP138,
);
