import { afterAll, beforeAll, expect, it } from 'vitest';
import { decryptRecord, encryptionKey, encryptRecord } from '../../../main/formats/bsms/encryption';
import { readKeyRecord } from '../../../main/formats/bsms/key-record';
import { readSource } from '../../../main/formats/source';
import { writeBsms } from '../../../main/formats/wallets/bsms';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { SETUPS } from '../../../main/services/bsms/setup';
import { GLOBAL } from '../../../main/store/records';
import { startApp } from '../../support/app';
import { refusalOf } from '../../support/refusals';
import { describeVectors, vectorJson } from '../../support/vectors';
import { textOf } from '../../unit/formats/samples';

describeVectors('BIP-129', () => {
  const setups = vectorJson('bips/bip129.json');
  const [plainKeys, ...ranged] = setups;
  let quorate;
  beforeAll(async () => {
    quorate = await startApp({ network: 'mainnet' });
  });
  afterAll(() => quorate.close());

  it.each(setups)("verifies the signers' records: $name", ({ signers }) => {
    for (const { keyRecord, token, description, key } of signers) {
      const expression = expect.stringContaining(key);
      expect(readKeyRecord(readSource(keyRecord))).toEqual({ token, description, expression, signed: true });
      expect(refusalOf(() => readKeyRecord(readSource(keyRecord.replace('Signer', 'Singer')))).code).toBe(
        'bad-signature',
      );
    }
  });

  it.each(setups.filter(({ signers }) => signers[0].encryptionKey))('encrypts byte for byte: $name', (setup) => {
    for (const { token, keyRecord, ...expected } of setup.signers) {
      expect(encryptionKey(token).toString('hex')).toBe(expected.encryptionKey);
      expect(encryptRecord(keyRecord, token)).toBe(expected.encryptedKeyRecord);
      expect(encryptRecord(setup.descriptorRecord, token)).toBe(expected.encryptedDescriptorRecord);
      expect(decryptRecord(Buffer.from(expected.encryptedKeyRecord, 'hex'), token)).toBe(keyRecord);
    }
  });

  it.each(ranged)('reads the descriptor record and writes it again: $name', ({ descriptorRecord, firstAddress }) => {
    const { wallet } = readWalletFile(descriptorRecord);
    expect(wallet.addressAt({ branch: 'receive', index: 0 })).toBe(firstAddress);
    expect(writeBsms({ wallet })).toBe(descriptorRecord);
  });

  it('refuses the record of plain public keys, which is one address and not a wallet', () => {
    expect(refusalOf(() => readWalletFile(plainKeys.descriptorRecord)).code).toBe('unsupported-descriptor');
  });

  // The coordinator makes sortedmulti wallets, so it cannot write the BIP's one multi() record.
  const sorted = ranged.filter(({ descriptorRecord }) => descriptorRecord.includes('sortedmulti'));
  it.each(sorted)("coordinates to the BIP's own records: $name", async ({ name, signers, descriptorRecord }) => {
    const places = signers.map(({ token }) => ({ token, key: null }));
    const setup = { id: name, name, threshold: 2, scriptType: 'p2wsh', createdAt: Date.now(), signers: places };
    await quorate.app.store.write((writer) => writer.put(SETUPS, GLOBAL, name, setup));
    for (const signer of signers) {
      await quorate.call('bsms.addKey', {
        id: name,
        content: Buffer.from(signer.encryptedKeyRecord ?? signer.keyRecord),
      });
    }
    const { records } = await quorate.call('bsms.finish', { id: name });
    expect(records.map(textOf)).toEqual(signers.map((signer) => signer.encryptedDescriptorRecord ?? descriptorRecord));
  });
});
