import { describe, expect, it } from 'vitest';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { accountKeyOf } from '../../../main/bitcoin/keys/seed';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { writeEnrolment, writeWalletFile } from '../../../main/formats/wallets/write';
import { WALLET_FORMATS } from '../../../shared/api/files';
import { DEVICES, deviceById } from '../../../shared/devices';
import { keyExpression } from '../../../shared/policy';
import { masterOf } from '../../support/quorum';
import { refusalOf } from '../../support/refusals';
import { exportOf, KEYS, MASTERS, STAGES, textOf, walletOf } from './samples';

const LISTS = ['coldcard', 'caravan', 'electrum'];
const readBack = (details, format) => readWalletFile(writeWalletFile(details, format).bytes, 'regtest');

describe.each(WALLET_FORMATS)('the %s export', (format) => {
  const unusual = parseDescriptor(
    `wsh(sortedmulti(2,${KEYS.map((key) => `${keyExpression(key)}/<4;5>/*`)}))`,
    'regtest',
  );

  it.each(['p2wsh', 'p2sh-p2wsh', 'p2sh'])('C7: reads back with the same keys and origins for %s', (scriptType) => {
    const keys = [KEYS[0], accountKeyOf(MASTERS[1], 'm/48h/1h/7h/2h'), KEYS[2]];
    const wallet = walletOf({ scriptType, keys });
    expect(readBack(exportOf(wallet), format).wallet.descriptor).toBe(wallet.descriptor);
  });

  it.each([
    ['a fixed key order', walletOf({ sorted: false, keys: [...KEYS].reverse() })],
    ['time locks', walletOf({ stages: STAGES })],
    ['taproot', walletOf({ scriptType: 'p2tr' })],
    ['unusual branches', unusual],
  ])(`S2: ${LISTS.includes(format) ? 'refuses' : 'keeps'} %s`, (_, wallet) => {
    if (!LISTS.includes(format))
      return expect(readBack(exportOf(wallet), format).wallet.descriptor).toBe(wallet.descriptor);
    expect(refusalOf(() => writeWalletFile(exportOf(wallet), format)).code).toBe('unsupported-format');
  });

  // A BSMS record is exactly four lines.
  if (format !== 'bsms') {
    it('N1: carries the highest index', () => {
      const nextIndex = { receive: 2500, change: 3 };
      expect(readBack(exportOf(walletOf(), { nextIndex }), format).nextIndex).toEqual(nextIndex);
    });
  }

  it('R7: is not changed by a name that looks like part of the file', () => {
    const wallet = walletOf();
    const name = 'x\nPolicy: 1 of 3\nFormat: P2SH "}, &wsh(';
    expect(readBack(exportOf(wallet, { name }), format).wallet.descriptor).toBe(wallet.descriptor);
  });
});

describe('within the limits of what reads the export', () => {
  it('refuses sixteen keys where fifteen is the most', () => {
    const keys = Array.from({ length: 16 }, (_, at) => accountKeyOf(masterOf(`many ${at}`), 'm/45h'));
    const details = exportOf(walletOf({ keys }));
    for (const format of LISTS)
      expect(refusalOf(() => writeWalletFile(details, format)).message).toContain('at most 15');
  });

  it('S4: asks for a missing fingerprint before writing a set-up file that no device would take', () => {
    const details = exportOf(walletOf({ keys: [KEYS[0], { ...KEYS[1], fingerprint: '00000000', path: 'm' }] }));
    expect(refusalOf(() => writeWalletFile(details, 'coldcard')).message).toMatch(/fingerprint.*Repair/);
    for (const format of ['caravan', 'electrum'])
      expect(readBack(details, format).wallet.descriptor).toBe(details.wallet.descriptor);
  });

  it('keeps a descriptor on one line until addresses pass the usual gap', () => {
    const details = exportOf(walletOf(), { nextIndex: { receive: 20, change: 2 } });
    expect(textOf(writeWalletFile(details, 'descriptor'))).toBe(`${details.wallet.descriptor}\n`);
  });

  it('N1: makes Electrum look far enough, and never makes Caravan skip early addresses', () => {
    const details = exportOf(walletOf(), { nextIndex: { receive: 300, change: 0 } });
    expect(JSON.parse(textOf(writeWalletFile(details, 'electrum'))).gap_limit).toBe(320);
    expect(JSON.parse(textOf(writeWalletFile(details, 'caravan'))).startingAddressIndex).toBe(0);
  });
});

describe('enrolment', () => {
  const name = 'Épargne de la famille Durand';

  it.each(DEVICES.filter(({ enrolment }) => enrolment))('gives $title the wallet under a name that fits', (device) => {
    const wallet = walletOf();
    // The sample is a test wallet, which a Keystone refuses for that alone.
    const { bytes } = writeEnrolment(exportOf(wallet, { name }), { ...device, testNetworks: true });
    const read = readWalletFile(bytes, 'regtest');
    expect(read.wallet.descriptor).toBe(wallet.descriptor);
    expect(read.name).toBe(
      device.enrolment === 'descriptor' ? null : 'Epargne de la famille Durand'.slice(0, device.maxNameLength).trim(),
    );
  });

  it('S2: tells each device of a fixed key order in the way that it heeds, or refuses', () => {
    const details = exportOf(walletOf({ sorted: false }), { name });
    const coldcard = writeEnrolment(details, deviceById('coldcard'));
    expect(textOf(coldcard)).toBe(details.wallet.descriptor);
    expect(coldcard.fileName).toBe('epargne-de-la-famill.txt');
    expect(textOf(writeEnrolment(details, deviceById('jade')))).toContain('Sorted: False');
    expect(refusalOf(() => writeEnrolment(details, deviceById('passport'))).code).toBe('unsupported-device');
  });

  it('offers time locks only to devices that take miniscript', () => {
    const details = exportOf(walletOf({ stages: STAGES }));
    expect(textOf(writeEnrolment(details, deviceById('krux')))).toBe(details.wallet.descriptor);
    expect(refusalOf(() => writeEnrolment(details, deviceById('seedsigner'))).code).toBe('unsupported-device');
  });
});
