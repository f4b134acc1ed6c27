import { p2pkh, p2sh, p2tr, p2wpkh, p2wsh, WIF } from '@scure/btc-signer';
import { describe, expect, it } from 'vitest';
import { addressToScript, scriptKind, scriptToAddress } from '../../../main/bitcoin/address';
import { checkPrefix, formatAccountKey, parseAccountKey } from '../../../main/bitcoin/keys/account';
import { formatPath, parsePath } from '../../../main/bitcoin/keys/path';
import { refuseSecrets } from '../../../main/bitcoin/keys/secrets';
import { checkWords, masterOfSeed, newWords, seedOf } from '../../../main/bitcoin/keys/seed';
import { decodeXpub, encodeXpub, sameKey } from '../../../main/bitcoin/keys/xpub';
import { NETWORK_FACTS, NETWORKS } from '../../../shared/networks';
import { testKey } from '../../support/keys';
import { refusalOf } from '../../support/refusals';

const key = testKey(0);

describe('account keys', () => {
  it.each(['p2wsh', 'p2sh-p2wsh'])(
    'respells a SLIP-132 key for %s, and keeps what its prefix says (S3)',
    (scriptType) => {
      const spelled = encodeXpub(decodeXpub(key.xpub), scriptType);
      const read = parseAccountKey(`[${key.fingerprint.toUpperCase()}/48'/1H/0h/2']${spelled}/<0;1>/*`);
      expect(formatAccountKey(read)).toBe(key.text);
      expect(read.prefix).toBe(scriptType === 'p2wsh' ? 'Vpub' : 'Upub');
      checkPrefix(read.prefix, scriptType);
      expect(refusalOf(() => checkPrefix(read.prefix, 'p2sh')).code).toBe('script-type-mismatch');
    },
  );

  it('takes no script type from a plain xpub (S3)', () => {
    expect(decodeXpub(key.xpub).scriptType).toBeNull();
  });

  it('knows one key under other metadata (S1)', () => {
    expect(sameKey(key.xpub, encodeXpub({ ...decodeXpub(key.xpub), depth: 1, parentFingerprint: 0 }))).toBe(true);
    expect(sameKey(key.xpub, testKey(1).xpub)).toBe(false);
  });

  it.each([
    ['cut short', key.text.slice(0, -1), 'bad-key'],
    ['mistyped', key.text.replace(/.$/, (last) => (last === 'a' ? 'b' : 'a')), 'bad-key'],
    ['off the curve', encodeXpub({ ...decodeXpub(key.xpub), publicKey: new Uint8Array(33).fill(2, 0, 1) }), 'bad-key'],
    ['with further steps', `${key.text}/5/*`, 'bad-key'],
    ['with a short fingerprint', `[abc/48h]${key.xpub}`, 'bad-fingerprint'],
    ['with a bad path', `[${key.fingerprint}/48x]${key.xpub}`, 'bad-path'],
  ])('refuses a key that is %s', (_, text, code) => {
    expect(refusalOf(() => parseAccountKey(text)).code).toBe(code);
  });

  it('reads paths in each notation, and refuses the rest', () => {
    for (const text of ["m/48'/1'/0", '48h/1H/0', '/48h/1h/0']) expect(formatPath(parsePath(text))).toBe('m/48h/1h/0');
    for (const text of ['m/2147483648', 'm//1', 'm/1/', 'm/-1', 'm/1hh', `m${'/1'.repeat(256)}`]) {
      expect(refusalOf(() => parsePath(text)).code).toBe('bad-path');
    }
  });
});

describe('secrets where an xpub or an address belongs (S6)', () => {
  const words = newWords();
  const xprv = key.account.privateExtendedKey;
  const wif = WIF().encode(key.account.privateKey);
  const numbered = words.replace(/\w+/g, (word, at) => `${at}. ${word.toUpperCase()}\n`);

  it.each([
    ['an xprv', xprv, 'private-key'],
    ['a mistyped xprv with an origin', `[${key.fingerprint}/48h]${xprv.slice(0, -2)}`, 'private-key'],
    ['a WIF key', wif, 'private-key'],
    ['seed words', words, 'seed-words'],
    ['numbered seed words', numbered, 'seed-words'],
    ['a SeedQR', '0123'.repeat(12), 'seed-words'],
  ])('refuses %s without quoting it', (_, text, code) => {
    for (const read of [parseAccountKey, (secret) => addressToScript(secret, 'mainnet')]) {
      const error = refusalOf(() => read(text));
      expect(error.code).toBe(code);
      expect(JSON.stringify([error.message, error.details, error.cause])).not.toContain(text.slice(-30, -10));
    }
  });

  it('does not quote a mistyped WIF key', () => {
    expect(refusalOf(() => addressToScript(wif.slice(0, -1), 'mainnet')).message).not.toContain(wif.slice(5, 15));
  });

  it('lets prose and a wrapped xpub pass', () => {
    const note = 'Keep this file in a safe place: you will need it to recover the wallet if you ever lose a device.';
    expect(() => refuseSecrets(`${note}\n${key.xpub.replace(/.{52}/g, '$&\n')}`)).not.toThrow();
  });
});

describe('seed words', () => {
  const words = newWords();

  it('are read in any case and numbering, and a passphrase gives another key', () => {
    expect(checkWords(words.replace(/\w+/g, (word, at) => `${at}) ${word.toUpperCase()}\r\n`))).toBe(words);
    const xpubWith = (passphrase) => masterOfSeed(seedOf(words, passphrase), 'mainnet').publicExtendedKey;
    expect(xpubWith('caf\u00e9')).toBe(xpubWith('cafe\u0301'));
    expect(xpubWith('caf\u00e9')).not.toBe(xpubWith(''));
  });

  it('are refused by position, never by name', () => {
    expect(refusalOf(() => checkWords(words.replace(/ \w+/, ' quorate'))).message).toMatch(/^Word 2 is not in [^q]*$/);
    expect(refusalOf(() => checkWords(words.replace(/ \w+/, ''))).message).toContain('this has 23');
    expect(refusalOf(() => checkWords('zoo '.repeat(24))).message).toContain('checksum');
  });
});

describe('addresses', () => {
  const { publicKey } = key.account;

  it.each(NETWORKS)('of each standard type read and write on %s', (network) => {
    const prefixes = NETWORK_FACTS[network].address;
    const payments = {
      p2pkh: p2pkh(publicKey, prefixes),
      p2sh: p2sh(p2wpkh(publicKey), prefixes),
      p2wpkh: p2wpkh(publicKey, prefixes),
      p2wsh: p2wsh(p2pkh(publicKey), prefixes),
      p2tr: p2tr(publicKey.slice(1), undefined, prefixes),
    };
    for (const [kind, { address, script }] of Object.entries(payments)) {
      expect(addressToScript(address, network)).toEqual(script);
      expect([scriptKind(script), scriptToAddress(script, network)]).toEqual([kind, address]);
    }
  });

  it.each([
    ['mainnet', 'regtest', p2wpkh],
    ['signet', 'mainnet', p2pkh],
    ['testnet4', 'regtest', p2wpkh],
    ['regtest', 'testnet', p2wpkh],
  ])('of %s are refused on %s, naming both (S7)', (theirs, ours, payment) => {
    const error = refusalOf(() => addressToScript(payment(publicKey, NETWORK_FACTS[theirs].address).address, ours));
    expect(error.code).toBe('wrong-network');
    expect(error.message).toMatch(new RegExp(`${theirs}.*on ${ours}`));
  });
});
