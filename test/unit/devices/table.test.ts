import { expect, test } from 'vitest';
import { paymentDeviceFindings, paymentShapeOf, policyShapeOf } from '../../../main/bitcoin/devices/fit';
import { nameOnDevice, spellOnDevice } from '../../../shared/device-names';
import { ALL_DEVICES, deviceById, deviceRefusal, HWI_DRIVERS } from '../../../shared/devices';
import { keyExpression } from '../../../shared/policy';
import { encodeFrames } from '../../../shared/qr/encode';
import { POLICIES } from '../../support/firmware-cases';
import { makeQuorum } from '../../support/quorum';

const plain = { scriptType: 'p2wsh', plain: true, sorted: true, keyCount: 3 };

test('every device takes a standard wallet', () => {
  expect(ALL_DEVICES.flatMap((device) => deviceRefusal(device, plain) ?? [])).toEqual([]);
});

test.each([
  ['keystone', { network: 'signet' }, /test networks/],
  ['keystone', { keyCount: 1 }, /at least 2/],
  ['seedsigner', { keyCount: 10 }, /at most 9/],
  ['coldcard', { scriptType: 'p2tr', plain: false }, /taproot.*Edge/],
  ['jade', { plain: false }, /only a plain m-of-n.*by cable/],
  ['coldcard-edge', { plain: false, keyCount: 11, keyUses: 22 }, /at most 20/],
  ['jade', { branches: 'pairs' }, /<0;1>/],
  ['krux', { musig2: true, scriptType: 'p2tr', plain: false }, /MuSig2/],
  ['ledger', { policyCharacters: 513 }, /512/],
  ['usb', { plain: false }, /only a plain m-of-n/],
  ['bitbox02', { scriptType: 'p2sh' }, /P2SH/],
  ['hwi-ledger', { plain: false }, /Choose Ledger/],
])('%s refuses %j', (id, differences, words) => {
  expect(deviceRefusal(deviceById(id), { ...plain, ...differences })).toMatch(words);
});

test('M2: no driver of HWI is offered taproot', () => {
  const taproot = policyShapeOf(makeQuorum({ scriptType: 'p2tr' }).wallet);
  expect(HWI_DRIVERS.filter((driver) => !deviceRefusal(driver, taproot))).toEqual([]);
});

test('a wallet is asked how its keys go on', () => {
  const ending = (suffix) =>
    makeQuorum({ descriptorOf: (keys) => `wsh(sortedmulti(2,${keys.map((key) => keyExpression(key) + suffix)}))` });
  const styles = ['/<0;1>/*', '/<4;5>/*', '/7/<0;1>/*'].map((suffix) => policyShapeOf(ending(suffix).wallet).branches);
  expect(styles).toEqual(['usual', 'pairs', 'any']);
  expect(policyShapeOf(makeQuorum(POLICIES['p2wsh decaying']).wallet)).toMatchObject({
    plain: false,
    branches: 'pairs',
  });
});

test('a refusal is a warning only when it leaves too few cosigners', () => {
  const { wallet, payment } = makeQuorum();
  const payjoin = paymentShapeOf(payment().tx, true, 2000);
  const severities = (...devices) =>
    paymentDeviceFindings(
      wallet,
      0,
      payjoin,
      devices.map((device, keyIndex) => ({ keyIndex, name: device, device })),
    ).map(({ severity }) => severity);
  expect(severities('jade', 'ledger', 'coldcard')).toEqual([]);
  expect(severities('krux', 'ledger', 'coldcard')).toEqual(['info']);
  expect(severities('krux', 'seedsigner', 'coldcard')).toEqual(['warn', 'warn']);
});

test.each([
  ['Семейный сейф 2', 'Wallet AB12-CD34 2'],
  ['家族', 'Wallet AB12-CD34'],
  ['Сейф BTC для семьи', 'Wallet AB12-CD34 BTC'],
  ['Épargne 2', 'Epargne 2'],
  ['2024', '2024'],
])('%s reads as %s on a device', (name, spelled) => expect(spellOnDevice(name, 'AB12-CD34', 64)).toBe(spelled));

test.each([
  ['Family savings for Anna', 'Family savings for Ben'],
  ['Café', 'cafe'],
  ['a b', 'a_b'],
])('%s and %s stay apart on a Jade', (first, second) => {
  const names = [nameOnDevice(first, 'AB12-CD34', 15, [second]), nameOnDevice(second, 'EF56-GH78', 15, [first])];
  expect(names).toEqual([expect.stringMatching(/^.{1,10} AB12$/), expect.stringMatching(/^.{1,10} EF56$/)]);
  expect(nameOnDevice(first, 'AB12-CD34', 15, ['Office'])).not.toContain('AB12');
});

test.each([
  ['jade', 1023],
  ['passport', 1408],
])('no density gives %s a frame over %i characters', (id, limit) => {
  const options = { protocol: 'ur', kind: 'psbt', density: 'high', device: deviceById(id) };
  for (const size of [400, 471, 650, 700, 20_000]) {
    for (const frame of encodeFrames(new Uint8Array(size), options)) expect(frame.length).toBeLessThanOrEqual(limit);
  }
});

test('a code that a Passport cannot hold is refused, with the way out', () => {
  const frames = (size, density) => () =>
    encodeFrames(new Uint8Array(size), { protocol: 'ur', kind: 'psbt', density, device: deviceById('passport') });
  expect(frames(25_000)).toThrow(/24 KiB.*memory card/);
  expect(frames(20_000, 'low')).toThrow(/128 parts/);
});
