import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { onChainAddress, readUri, writeUri } from '../../../main/formats/uri';
import { MAX_SATS } from '../../../shared/amounts';
import { refusal } from '../../support/refusals';

describe('payment URIs', () => {
  it('reads back whatever it writes', () => {
    const text = fc.option(fc.string({ unit: 'grapheme', minLength: 1 }));
    const fields = fc.record({
      address: fc.constant('bcrt1qexample'),
      amountSats: fc.option(fc.integer({ min: 1, max: MAX_SATS })),
      label: text,
      message: text,
      payjoin: fc.option(fc.record({ endpoint: fc.webUrl({ withQueryParameters: true }), substitution: fc.boolean() })),
    });
    fc.assert(
      fc.property(fields, (given) => void expect(readUri(writeUri(given))).toMatchObject(given)),
      { seed: 1 },
    );
  });

  it('reads pj and pjos in any case and order, escaped or not', () => {
    expect(readUri('bitcoin:a?PJOS=0&pj=https://shop.example/pj?id=7').payjoin).toEqual({
      endpoint: 'https://shop.example/pj?id=7',
      substitution: false,
    });
    expect(readUri('bitcoin:a?pj=https%3A%2F%2Fshop.example').payjoin).toEqual({
      endpoint: 'https://shop.example',
      substitution: true,
    });
  });

  it.each([
    'amount=1,5',
    'amount=1e-3',
    'amount=-1',
    'amount=',
    'amount=1&AMOUNT=2',
    'amount=1&req-amount=2',
    'label=%E0',
    'req-pop=app%3A',
    'pj=a&pj=b',
  ])('refuses %s', (query) => expect(() => readUri(`bitcoin:a?${query}`)).toThrow(refusal('bad-uri')));

  it('takes 1.000 as one bitcoin, and a plus as a plus', () => {
    expect(readUri('bitcoin:a?amount=1.000&label=a+b')).toMatchObject({ amountSats: 100_000_000, label: 'a+b' });
  });

  it("prefers this network's address among the instructions", () => {
    expect(onChainAddress(readUri('bitcoin:?bc=bc1qmain&bcrt=bcrt1qlocal'), 'regtest')).toBe('bcrt1qlocal');
  });

  it('says why it cannot pay Lightning or a silent payment', () => {
    expect(() => onChainAddress(readUri('bitcoin:?lno=lno1x&sp=sp1x'))).toThrow(/only Lightning and silent payments/);
  });
});
