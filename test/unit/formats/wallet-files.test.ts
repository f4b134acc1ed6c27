import { describe, expect, it } from 'vitest';
import { stripChecksum, withChecksum } from '../../../main/bitcoin/descriptor/checksum';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { newWords } from '../../../main/bitcoin/keys/seed';
import { detect } from '../../../main/formats/detect';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { writeWalletFile } from '../../../main/formats/wallets/write';
import { WALLET_FORMATS } from '../../../shared/api/files';
import { keyExpression } from '../../../shared/policy';
import { refusalOf } from '../../support/refusals';
import { exportOf, KEYS, MASTERS, STAGES, slip132, textOf, walletOf } from './samples';
import { SAVED_FORMS } from './saved-forms';

const wallet = walletOf();
const written = (format, of = wallet) => textOf(writeWalletFile(exportOf(of), format));
const read = (content) => readWalletFile(content, 'regtest');
const refused = (content) => refusalOf(() => read(content));
const first = wallet.addressAt({ branch: 'receive', index: 0 });
const [receive, change] = ['receive', 'change'].map((branch) => wallet.branchDescriptor(branch));
const withSuffix = (suffix) => withChecksum(stripChecksum(wallet.descriptor).replaceAll('/<0;1>/*', suffix));
const setUp = written('coldcard');

describe('a file as people save or mail it', () => {
  const files = WALLET_FORMATS.map((format) => written(format));

  it.each(Object.keys(SAVED_FORMS))('gives the same wallet %s', (form) => {
    for (const file of files) expect(read(SAVED_FORMS[form](file)).wallet.descriptor, file).toBe(wallet.descriptor);
  });

  it('gives the same wallet wherever its lines are wrapped', () => {
    for (let width = 30; width <= 80; width++) {
      for (const file of [files[0], files[1], setUp]) {
        const wrapped = file.replace(new RegExp(`.{${width}}(?=.)`, 'g'), '$&\n');
        expect(read(wrapped).wallet.descriptor, wrapped).toBe(wallet.descriptor);
      }
    }
  });

  it('passes over letter case that means nothing, and still checks the checksum', () => {
    const shouted = wallet.descriptor.replace(/\w+\(|\[.*?\]|#.*/g, (part) => part.toUpperCase());
    expect(read(shouted).wallet.descriptor).toBe(wallet.descriptor);
    expect(refused(shouted.replace('(2,', '(1,')).code).toBe('bad-checksum');
    expect(refused(wallet.descriptor.slice(0, -2)).code).toBe('bad-checksum');
    expect(read(setUp.replace(/^\w+:|P2WSH/gm, (part) => part.toLowerCase())).wallet.descriptor).toBe(
      wallet.descriptor,
    );
  });
});

describe("layouts from the makers' own programs", () => {
  const keyLines = KEYS.map((key) => `\t${keyExpression(key)}/0/*`).join(',\n');
  const keystores = KEYS.map(({ xpub, path, fingerprint }, at) => [
    `x${at + 1}`,
    { type: 'bip32', xpub: slip132(xpub, 'p2wsh'), xprv: null, derivation: path, root_fingerprint: fingerprint },
  ]);
  const electrum = { ...Object.fromEntries(keystores), wallet_type: '2of3', addresses: { receiving: [first] } };
  const ownKey = { desc: withChecksum(`wpkh(${keyExpression(KEYS[0])}/0/*)`), active: true, internal: false };
  const sparrow = {
    scriptType: 'P2WSH',
    defaultPolicy: { miniscript: { script: 'wsh(sortedmulti(2,a,b,c))' } },
    keystores: KEYS.map((key) => ({
      keyDerivation: { masterFingerprint: key.fingerprint, derivationPath: key.path },
      extendedPublicKey: key.xpub,
    })),
  };

  it.each([
    [
      "Coldcard's commented descriptor",
      `# Coldcard descriptor export\nwsh(sortedmulti(\n\t# 2 of 3 (threshold)\n\t2,\n${keyLines}\n))#${receive.slice(-8)}`,
    ],
    [
      "Coldcard's command for Core",
      `importdescriptors '${JSON.stringify([{ desc: change, internal: true }, { desc: receive }])}'\n`,
    ],
    ["Coldcard's JSON around a descriptor", JSON.stringify({ name: 'vault', desc: wallet.descriptor })],
    [
      "Specter's own wallet file",
      JSON.stringify({ name: 'vault', recv_descriptor: receive, change_descriptor: change }),
    ],
    ["Specter DIY's old two-branch spelling", `addwallet A&B&${withSuffix('/{0,1}/*')}`],
    ["Nunchuk's BSMS record with a bare wildcard", `BSMS 1.0\n${withSuffix('/*')}\nNo path restrictions\n${first}`],
    [
      "Electrum's wallet with changes appended",
      `${JSON.stringify(electrum)},\n{"op":"add","path":"/labels/a","value":"b"}`,
    ],
    [
      "a Core cosigner's listdescriptors",
      JSON.stringify({ descriptors: [ownKey, { desc: change }, { desc: receive }] }),
    ],
    ["Sparrow's JSON wallet", JSON.stringify(sparrow)],
    [
      "Sparrow's spelling in a Caravan file",
      written('caravan').replace('"P2WSH"', '"p2wsh"').replace(': 2,', ': "2",'),
    ],
    ['a set-up file with the policy as 2/3', setUp.replace('2 of 3', '2/3 # agreed')],
    ['a set-up file whose Format lost its colon', setUp.replace('Format:', 'Format')],
  ])('reads %s', (_, file) => expect(read(file).wallet.descriptor).toBe(wallet.descriptor));

  it("C7: gives BlueWallet's commented path to one key, and the general path to the rest", () => {
    const file = setUp.replace(KEYS[1].fingerprint.toUpperCase(), "# derivation: m/48'/1'/5'/2'\n$&");
    expect(read(file).wallet.keys.map(({ path }) => path)).toEqual([KEYS[0].path, 'm/48h/1h/5h/2h', KEYS[2].path]);
  });

  it('takes an Electrum wallet with a long history for a wallet, not for one of its transactions', () => {
    const transactions = { ['a'.repeat(64)]: `02000000${'ab'.repeat(20_000)}` };
    expect(detect(JSON.stringify({ transactions, ...electrum })).kind).toBe('wallet');
  });

  it('takes names, devices and the birthday along', () => {
    const file = writeWalletFile(exportOf(wallet, { birthday: { height: 800 } }), 'specter');
    expect(read(file.bytes)).toMatchObject({
      name: 'Family vault',
      birthday: { height: 800 },
      cosigners: exportOf(wallet).cosigners,
    });
  });

  it("refuses an Electrum wallet whose first address is not its keys'", () => {
    expect(refused(JSON.stringify({ ...electrum, wallet_type: '1of3' })).code).toBe('wrong-address');
  });
});

describe('a file that could mean two things', () => {
  it('is refused when any of its descriptors is of another wallet', () => {
    const other = walletOf({ threshold: 1 });
    expect(refused(`${wallet.descriptor}\n${receive}\n${other.branchDescriptor('change')}`).code).toBe(
      'several-wallets',
    );
    expect(refused(`${wallet.descriptor}\n${walletOf({ sorted: false }).descriptor}`).code).toBe('several-wallets');
    expect(refused(`${receive}\n${other.branchDescriptor('change')}`).code).toBe('descriptor-mismatch');
    expect(refused(`${setUp}\n${other.descriptor}`).code).toBe('several-wallets');
    expect(refused(`${written('bsms')}\n${other.descriptor}`).code).toBe('several-wallets');
  });

  it('names the lines', () => {
    expect(refused(`${setUp}Format: P2SH\n`).message).toMatch(/Lines 6 and 11 .* Format/);
    expect(refused(setUp.replace(KEYS[1].xpub, `${KEYS[1].xpub.slice(0, -1)}0`)).message).toMatch(/^Line 9: /);
    expect(refused(setUp.replace(/Policy.*/, '')).message).toContain('no Policy line');
    expect(refused(`Vault\n\n${written('caravan').slice(0, 300)}`)).toMatchObject({
      code: 'bad-json',
      details: { line: 3 },
    });
  });

  it('S3: says so when a prefix contradicts the script type, and guesses none', () => {
    const nested = setUp.replace(/tpub\w+/g, (xpub) => slip132(xpub, 'p2sh-p2wsh'));
    expect(read(nested)).toMatchObject({
      wallet: { scriptType: 'p2wsh' },
      findings: [{ code: 'script-type-mismatch' }],
    });
    expect(refused(nested.replace(/Format.*/, '')).code).toBe('script-type-mismatch');
    expect(read(setUp.replace(/Format.*/, ''))).toMatchObject({
      wallet: { scriptType: 'p2sh' },
      findings: [{ severity: 'warn' }],
    });
    expect(refused(written('caravan').replace(/"addressType.*/, '')).code).toBe('bad-wallet-file');
    expect(refused(written('electrum').replace(/Vpub\w+/, KEYS[0].xpub)).code).toBe('script-type-mismatch');
  });

  it('S4: is imported with a warning when a fingerprint is zero', () => {
    const { wallet: unmarked } = read(setUp.replace(KEYS[0].fingerprint.toUpperCase(), '00000000'));
    expect(unmarked.addressAt({ branch: 'receive', index: 0 })).toBe(first);
    expect(walletFindings(unmarked)).toEqual([
      expect.objectContaining({ severity: 'warn', message: expect.stringContaining('fingerprint') }),
    ]);
  });

  it('S7: names both networks', () => {
    expect(refusalOf(() => readWalletFile(setUp, 'mainnet')).message).toMatch(/test.*mainnet/);
    expect(refused(written('caravan').replace('regtest', 'mainnet')).message).toMatch(/mainnet.*testnet/);
  });

  it('refuses a time-locked BSMS record whose address was swapped', () => {
    const record = written('bsms', walletOf({ stages: STAGES }));
    expect(refused(record.replace(/bcrt1\w+$/, first)).code).toBe('wrong-address');
  });
});

describe('S6: a wallet file that holds a secret', () => {
  const xprv = MASTERS[0].privateExtendedKey;
  const words = newWords();

  it.each([
    ['a private descriptor', wallet.descriptor.replace(KEYS[0].xpub, xprv)],
    ['a wrapped private key', setUp.replace(KEYS[0].xpub, xprv.replace(/.{15}/g, '$&\n'))],
    ["BlueWallet's seed line", `${setUp}\nseed: ${words}\n`],
    ["Electrum's hot keystore", written('electrum').replace('"type"', `"xprv": "${xprv}", "type"`)],
    ['seed words as the name', written('specter').replace('Family vault', words)],
  ])('is refused and not echoed: %s', (_, file) => {
    const error = refused(SAVED_FORMS['in UTF-16'](file));
    expect(error.code).toMatch(/^(private-key|seed-words)$/);
    const said = JSON.stringify([error.message, error.details, error.stack, String(error.cause)]);
    for (const secret of [xprv.slice(20, 30), words.split(' ').slice(0, 2).join(' ')])
      expect(said).not.toContain(secret);
  });
});
