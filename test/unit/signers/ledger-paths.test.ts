import { expect, test } from 'vitest';
import { parsePath } from '../../../main/bitcoin/keys/path';
import { checkPathAllowed } from '../../../main/signers/ledger/paths';

const check = (name, version, path) => () => checkPathAllowed({ name, version }, parsePath(path), 'mainnet');

test.each([
  ['Bitcoin', '2.4.6', 'm/48h/0h/0h/2h'],
  ['Bitcoin', '2.4.2', 'm/48h/5h/0h/2h'],
  ['Bitcoin Recovery', '2.4.6', 'm/48h/5h/0h/2h'],
  ['Bitcoin', '2.4.2', 'm/45h'],
  ['Bitcoin', '2.4.4', 'm/45h/0'],
  ['Bitcoin', '2.4.5', 'm/45h'],
])('M5: %s %s is asked for %s', (...given) => expect(check(...given)).not.toThrow());

test.each([
  ['2.4.3', 'm/48h/5h/0h/2h', /Bitcoin Recovery app.*Updating will not help/],
  ['2.4.6', 'm/1h', /Bitcoin Recovery/],
  ['2.4.3', 'm/45h', /2\.4\.5 or later/],
  ['2.4.4', 'm/45h', /2\.4\.5 or later/],
])('M5: version %s refuses %s, and the cure is named', (version, path, cure) => {
  expect(check('Bitcoin', version, path)).toThrow(cure);
});
