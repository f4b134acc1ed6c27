import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { decryptRecord, encryptRecord } from '../../../main/formats/bsms/encryption';
import { readKeyFile } from '../../../main/formats/keys/read';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { codeOf, startApp } from '../../support/app';
import { KEYS, keyRecord, textOf, walletOf } from './samples';
import { SAVED_FORMS } from './saved-forms';

const sealed = (signer, token, options?) => encryptRecord(keyRecord(signer, token, options), token);

let quorate;
beforeAll(async () => {
  quorate = await startApp();
});
afterAll(() => quorate.close());

async function start(name, encryption) {
  const { id, signers } = await quorate.call('bsms.start', { name, threshold: 2, signers: 3, encryption });
  const add = (text) => quorate.call('bsms.addKey', { id, content: Buffer.from(text) });
  return { id, tokens: signers.map(({ token }) => token), add };
}

describe('coordinating a BSMS set-up', () => {
  it('takes encrypted records in any order, across a restart, and gives each signer the wallet', async () => {
    const { id, tokens, add } = await start('Treasury', 'extended');
    expect(new Set(tokens).size).toBe(3);
    for (const signer of [2, 0, 2]) await add(sealed(signer, tokens[signer]));
    expect(await codeOf(quorate.call('bsms.finish', { id }))).toBe('missing-keys');
    quorate = await quorate.restart();
    await add(sealed(1, tokens[1]).toUpperCase().replace(/.{64}/g, '$&\r\n'));

    const { wallet, records } = await quorate.call('bsms.finish', { id });
    expect(wallet.descriptor).toBe(walletOf().descriptor);
    expect(wallet.cosigners.map(({ name }) => name)).toEqual([0, 1, 2].map((signer) => `Signer ${signer}'s key`));
    for (const [at, record] of records.entries()) {
      const bytes = Buffer.from(textOf(record), 'hex');
      expect(readWalletFile(decryptRecord(bytes, tokens[at]), 'regtest').wallet.descriptor).toBe(wallet.descriptor);
      expect(decryptRecord(bytes, tokens[(at + 1) % 3])).toBeNull();
    }
    expect((await quorate.call('bsms.list', {})).setups).toEqual([]);
  });

  it('refuses a record that is not from the holder of both a token and the key', async () => {
    const { id, tokens, add } = await start('Guarded', 'standard');
    await add(sealed(0, tokens[0]));
    const good = sealed(1, tokens[1]);
    const cases = [
      [keyRecord(1, tokens[1]), 'wrong-token'],
      [sealed(1, '0123456789abcdef'), 'wrong-token'],
      [good.slice(0, -1) + (good.endsWith('0') ? '1' : '0'), 'wrong-token'],
      [encryptRecord(keyRecord(1, tokens[2]), tokens[1]), 'wrong-token'],
      [encryptRecord(keyRecord(1, tokens[1]).replace(/\n.*$/, ''), tokens[1]), 'bad-bsms-record'],
      [sealed(1, tokens[1], { key: KEYS[2] }), 'bad-signature'],
      [sealed(0, tokens[1], { key: { ...KEYS[0], fingerprint: 'aaaaaaaa' } }), 'duplicate-key'],
      [sealed(1, tokens[0]), 'signer-taken'],
    ];
    for (const [text, code] of cases) expect(await codeOf(add(text))).toBe(code);
    const { signers } = (await quorate.call('bsms.list', {})).setups.find((setup) => setup.id === id);
    expect(signers.map(({ key }) => key?.xpub)).toEqual([KEYS[0].xpub, undefined, undefined]);
  });

  it('stops taking keys after a month', async () => {
    const { add } = await start('Slow', 'none');
    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 31 * 86_400_000);
    expect(await codeOf(add(keyRecord(0, '00'))).finally(() => later.mockRestore())).toBe('setup-expired');
  });

  it('verifies a signed record however it was saved', () => {
    const record = keyRecord(0, '00', { description: 'Office key' });
    for (const [form, save] of Object.entries(SAVED_FORMS))
      expect(readKeyFile(save(record)).key, form).toEqual(KEYS[0]);
  });
});
