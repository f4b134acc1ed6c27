import { describe, expect, it } from 'vitest';
import { accountKeyOf, newWords } from '../../../main/bitcoin/keys/seed';
import { readKeyFile } from '../../../main/formats/keys/read';
import { keyExpression } from '../../../shared/policy';
import { refusalOf } from '../../support/refusals';
import { KEYS, MASTERS, slip132, walletOf } from './samples';
import { SAVED_FORMS } from './saved-forms';

const [key] = KEYS;
const nested = accountKeyOf(MASTERS[0], 'm/48h/1h/0h/1h');
const single = accountKeyOf(MASTERS[0], 'm/84h/1h/0h');
const xfp = key.fingerprint.toUpperCase();
const path = "m/48'/1'/0'/2'";
const refused = (...args) => refusalOf(() => readKeyFile(...args));

const ccxp = JSON.stringify(
  { xfp, p2wsh: slip132(key.xpub, 'p2wsh'), p2wsh_deriv: path, p2sh_p2wsh: nested.xpub, p2sh_p2wsh_deriv: nested.path },
  null,
  2,
);
const account = `wpkh(${keyExpression(single)})\nsh(wsh(cosigner(${keyExpression(nested)})))\nwsh(cosigner(${keyExpression(key)}))`;
const list = [single, nested, key].map(keyExpression).join('\n');
const FILES = {
  "Coldcard's multisig export": ccxp,
  "a UR account's outputs": account,
  'one key to a line': list,
  "Coldcard's generic export": JSON.stringify({
    xfp,
    xpub: MASTERS[0].publicExtendedKey,
    bip48_2: { xfp: '11111111', deriv: path, xpub: key.xpub },
  }),
  "Coldcard's descriptor template": `wsh(sortedmulti(M,${keyExpression(key)}/0/*,...))`,
  "Keystone's JSON": JSON.stringify({ ExtPubKey: key.xpub, MasterFingerprint: xfp, AccountKeyPath: path.slice(2) }),
  "Electrum's keystore": JSON.stringify({
    keystore: { xpub: key.xpub, derivation: path, ckcc_xfp: Buffer.from(xfp, 'hex').readUInt32LE() },
  }),
  "Quorate's own JSON": JSON.stringify(key),
  'a key with both branches': `[${xfp}/${path.slice(2)}]${key.xpub}/<0;1>/*`,
  'named lines': `Master fingerprint: ${xfp}\nDerivation: ${path}\nxpub: ${key.xpub}`,
  "Sparrow's unsigned BSMS record": `BSMS 1.0\n00\n${keyExpression(key)}\nKeystore 1`,
};

describe('key files', () => {
  it.each(Object.keys(FILES))('reads %s, however it was saved', (name) => {
    expect(readKeyFile(FILES[name]).key).toEqual(key);
    for (const [form, save] of Object.entries(SAVED_FORMS))
      expect(readKeyFile(save(FILES[name])).key, form).toEqual(key);
  });

  it('S3: gives the account for the script type, or says that there is none', () => {
    for (const file of [ccxp, account, list]) expect(readKeyFile(file, 'p2sh-p2wsh').key).toEqual(nested);
    for (const file of [ccxp, account]) expect(refused(file, 'p2sh').code).toBe('script-type-mismatch');
    expect(refused(`sh(wsh(${keyExpression(nested)}))`).code).toBe('script-type-mismatch');
    expect(refused(`wpkh(${keyExpression(single)}/0/*)`).code).toBe('script-type-mismatch');
  });

  it('S3: passes the prefix on as it was written', () => {
    expect(readKeyFile(ccxp).expression).toBe(keyExpression({ ...key, xpub: slip132(key.xpub, 'p2wsh') }));
  });

  it("never takes a single-key export's master key for an account", () => {
    const file = JSON.stringify({
      xfp,
      xpub: MASTERS[0].publicExtendedKey,
      bip84: { deriv: single.path, xpub: single.xpub },
    });
    expect(refused(file).code).toBe('script-type-mismatch');
  });

  it('S4: reads a bare xpub, with an unknown origin', () => {
    expect(readKeyFile(key.xpub).key).toEqual({ fingerprint: '00000000', path: 'm', xpub: key.xpub });
  });

  it('drops no derivation step, and picks no key from several', () => {
    expect(refused(`${keyExpression(key)}/7/*`).code).toBe('bad-key');
    expect(refused(KEYS.map(keyExpression).join('\n')).code).toBe('several-keys');
    expect(refused(walletOf().descriptor).code).toBe('not-a-key');
    expect(refused(keyExpression(key).slice(0, -9)).code).toBe('bad-key');
  });

  it('S6: refuses a secret without echoing it', () => {
    for (const secret of [MASTERS[0].privateExtendedKey, newWords()]) {
      for (const file of [secret, JSON.stringify({ xfp, path, xpub: secret })]) {
        const { code, message } = refused(file);
        expect(code).toMatch(/^(private-key|seed-words)$/);
        expect(message).not.toContain(secret.slice(8, 24));
      }
    }
  });
});
