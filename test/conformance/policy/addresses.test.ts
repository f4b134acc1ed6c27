import { expect, it } from 'vitest';
import { decodeAddress, scriptToAddress } from '../../../main/bitcoin/address';
import { scriptsOf } from '../../../main/bitcoin/descriptor/derive';
import { parseShape } from '../../../main/bitcoin/descriptor/shape';
import { fromHex, toHex } from '../../../main/bitcoin/hash';
import { withTestKeys } from '../../support/keys';
import { refusalOf } from '../../support/refusals';
import { describeVectors, vectorJson } from '../../support/vectors';

describeVectors('BIP-173 and BIP-350', () => {
  const [bip173, bip350] = [vectorJson('bips/bip173.json'), vectorJson('bips/bip350.json')];

  it.each([...bip173.validAddresses, ...bip350.validAddresses])('reads and writes $address', ({ address, script }) => {
    const decoded = decodeAddress(address);
    expect(toHex(decoded.script)).toBe(script);
    expect(scriptToAddress(decoded.script, decoded.networks[0])).toBe(address.toLowerCase());
  });

  it.each([
    ...[bip173, bip350].flatMap((bip) => [...bip.invalidAddresses, ...bip.invalidStrings, ...bip.validStrings]),
    ...bip173.supersededByBip350.map(({ address }) => address),
  ])('refuses %j as an address', (text) => {
    expect(refusalOf(() => decodeAddress(text)).code).toBe('bad-address');
  });
});

describeVectors('BIP-67', () => {
  it.each(vectorJson('bips/bip67.json'))('sorts the keys of $address', ({ threshold, keys, script, address }) => {
    const shape = parseShape(withTestKeys(`sh(sortedmulti(${threshold},${keys.map((_, at) => `@${at}`)}))`));
    const derived = scriptsOf(shape, keys.map(fromHex));
    expect(toHex(derived.redeemScript)).toBe(script);
    expect(scriptToAddress(derived.script, 'mainnet')).toBe(address);
  });
});
