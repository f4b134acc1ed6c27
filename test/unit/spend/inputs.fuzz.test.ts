import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkEndpoint } from '../../../main/bitcoin/payjoin/endpoint';
import { termsFromQuery, wellKnownErrorIn } from '../../../main/bitcoin/payjoin/protocol';
import { onChainAddress, readUri } from '../../../main/formats/uri';
import { MAX_SATS, parseAmount, parseFeeRate } from '../../../shared/amounts';
import { FUZZ_SCALE } from '../../support/fuzz';
import { valueOrCodedError } from '../../support/refusals';

const runs = { seed: 1, numRuns: 2000 * FUZZ_SCALE };
const madeOf = (...pieces) =>
  fc
    .array(
      fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 12 }, fc.string({ unit: 'binary', maxLength: 2 })),
      { maxLength: 9 },
    )
    .map((parts) => parts.join(''));
const numbers = madeOf('0', '1', '9', '000', '250', '.', ',', ' ', "'", 'e', '-', 'btc', 'sat');

describe('readers give a value or a coded error', () => {
  it('A1: an amount keeps every significant digit that was typed', () => {
    const significant = (text) => text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
    const check = (text, unit) => {
      const sats = valueOrCodedError(() => parseAmount(text, { unit }));
      if (sats === undefined) return;
      expect(Number.isSafeInteger(sats) && sats >= 0 && sats <= MAX_SATS).toBe(true);
      expect(significant(String(sats))).toBe(significant(text.replace(/e[+-]?\d+/i, '')));
    };
    fc.assert(fc.property(numbers, fc.constantFrom('btc', 'sat'), check), runs);
  });

  it('a fee rate is above zero', () => {
    fc.assert(
      fc.property(numbers, (text) => (valueOrCodedError(() => parseFeeRate(text)) ?? 1) > 0),
      runs,
    );
  });

  it('a URI gives an address with no markup in it', () => {
    const uris = madeOf(
      'bc1q',
      '?',
      '&',
      '=',
      'amount=',
      'label=',
      'req-',
      'pj=',
      '__proto__',
      '%',
      '%ff',
      '%3C',
      '1.5',
      '//',
    );
    fc.assert(
      fc.property(uris, (text) =>
        /^\w*$/.test(valueOrCodedError(() => onChainAddress(readUri(`bitcoin:${text}`))) ?? ''),
      ),
      runs,
    );
  });

  it("a payjoin's endpoint is never plain HTTP on mainnet, unless it is an onion", () => {
    const urls = madeOf('http://', 'https://', 'a', '.onion', '.example', '@', ':', '/', '\\', '#', '?', '127.0.0.1');
    const safe = (url) => !url || url.protocol === 'https:' || url.hostname.endsWith('.onion');
    fc.assert(
      fc.property(urls, (text) => safe(valueOrCodedError(() => checkEndpoint(text, 'mainnet')))),
      runs,
    );
  });

  it("a payjoin's terms are whole numbers, and its errors are well known", () => {
    const queries = madeOf(
      'v=',
      'minfeerate=',
      'additionalfeeoutputindex=',
      '&maxadditionalfeecontribution=',
      '&',
      '1',
      '-',
      '.',
      'e9',
    );
    const whole = (terms) =>
      !terms ||
      [terms.minSatPerKvb, ...Object.values(terms.contribution ?? {})].every(
        (value) => Number.isSafeInteger(value) && value >= 0,
      );
    fc.assert(
      fc.property(queries, (text) => whole(valueOrCodedError(() => termsFromQuery(new URLSearchParams(text))))),
      runs,
    );
    const replies = fc.oneof(
      fc.json(),
      fc.constantFrom('constructor', '__proto__', 'call us').map((errorCode) => JSON.stringify({ errorCode })),
    );
    fc.assert(
      fc.property(replies, (body) => wellKnownErrorIn(body) === null),
      { ...runs, numRuns: runs.numRuns / 10 },
    );
  });
});
