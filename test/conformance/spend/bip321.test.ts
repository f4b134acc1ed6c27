import { expect, it } from 'vitest';
import { onChainAddress, readUri } from '../../../main/formats/uri';
import { describeVectors, vectorJson } from '../../support/vectors';

describeVectors('BIP-321', () => {
  const { valid, invalid } = vectorJson('bips/bip321.json');

  it.each(valid)('reads $uri', ({ uri, params, ...fields }) => {
    const read = readUri(uri);
    expect(read).toMatchObject(fields);
    expect(Object.fromEntries(read.params)).toEqual(params);

    const address = fields.address ?? params.bc?.[0] ?? params.tb?.[0];
    if (address) expect(onChainAddress(read)).toBe(address);
    else expect(() => onChainAddress(read)).toThrow(/offers only (Lightning|silent payments)/);
  });

  it.each(invalid)('refuses: $reason', ({ uri }) => {
    expect(() => readUri(uri)).toThrow(expect.objectContaining({ code: 'bad-uri' }));
  });
});
