import fc from 'fast-check';
import { expect, it } from 'vitest';
import { walletFindings } from '../../../main/bitcoin/descriptor/findings';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { fewestSigners } from '../../../shared/fewest-signers';
import { describeWho, signaturesNeeded } from '../../../shared/policy-words';
import { withTestKeys } from '../../support/keys';

const NAMES = ['Home', 'Bank', 'Office'];
const walletOf = (template, network = 'regtest') => parseDescriptor(withTestKeys(template, { network }), network);
const finding = (wallet, code) => walletFindings(wallet, NAMES).find((one) => one.code === code);

it.each([
  ['wsh(and_v(v:multi(1,@0,@1),multi(1,@0/<2;3>/*,@2)))', 1],
  ['wsh(and_v(v:pk(@0),pk(@0/<2;3>/*)))', 1],
  ['wsh(and_v(v:pk(@0),multi(2,@0/<2;3>/*,@1,@2)))', 2],
])('W2: %s warns, and counts people', (template, people) => {
  const wallet = walletOf(template);
  expect(wallet.paths.map(signaturesNeeded)).toEqual([people]);
  expect(finding(wallet, 'shared-signer')).toMatchObject({ severity: 'warn', message: expect.stringMatching(/^Home/) });
});

it('W2: says who is enough, and does not warn of a cosigner in two paths', () => {
  const [path] = walletOf('wsh(and_v(v:multi(1,@0,@1),multi(1,@0/<2;3>/*,@2)))').paths;
  expect(describeWho(path, NAMES)).toMatch(/\(Home alone is enough\)$/);
  expect(
    finding(walletOf('wsh(or_d(multi(2,@0,@1),and_v(v:pk(@0/<2;3>/*),older(9))))'), 'shared-signer'),
  ).toBeUndefined();
});

it('W2: finds the fewest people that trying every set finds', () => {
  const group = fc
    .tuple(fc.uniqueArray(fc.nat(7), { minLength: 1, maxLength: 6 }), fc.nat())
    .map(([keyIndexes, pick]) => ({ keyIndexes, threshold: (pick % keyIndexes.length) + 1 }));
  const sets = Array.from({ length: 256 }, (_, bits) => [0, 1, 2, 3, 4, 5, 6, 7].filter((at) => (bits >> at) & 1));
  const property = fc.property(
    fc.array(group, { maxLength: 6 }),
    fc.uniqueArray(fc.nat(7), { maxLength: 2 }),
    (groups, signed) => {
      const meets = (set) =>
        groups.every((one) => one.keyIndexes.filter((at) => [...set, ...signed].includes(at)).length >= one.threshold);
      const { count, keyIndexes } = fewestSigners(groups, signed);
      expect([count, keyIndexes.length, meets(keyIndexes)]).toEqual([
        Math.min(...sets.filter(meets).map((set) => set.length)),
        count,
        true,
      ]);
    },
  );
  fc.assert(property, { seed: 14, numRuns: 400 });
});

it('W3: names the year of a distant lock', () => {
  const locked = (after) =>
    finding(walletOf(`wsh(or_d(pk(@0),and_v(v:pk(@1),after(${after}))))`, 'mainnet'), 'distant-lock');
  expect(locked(499_999_999).message).toContain('year 11514');
  expect([locked(2_000_000), locked(2_000_000_000)]).toEqual([undefined, undefined]);
});
