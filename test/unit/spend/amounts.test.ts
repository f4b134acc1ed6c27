import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  btcText,
  echoAmount,
  formatBtc,
  formatSats,
  MAX_SATS,
  parseAmount,
  parseAmountOrMax,
  parseFeeRate,
  toSatPerKvb,
  unitIn,
} from '../../../shared/amounts';
import { refusal } from '../../support/refusals';

describe('amounts', () => {
  it.each([
    ['0.01btc', 1_000_000],
    ['25000sat', 25_000],
    [' 25 000 Sats ', 25_000],
    ['25\u202f000 sats', 25_000],
    ['BTC 0.5', 50_000_000],
    ['.5 btc', 50_000_000],
    ['0,1 btc', 10_000_000],
    ['0,001 btc', 100_000],
    ['0.001 btc', 100_000],
    ['1e-3btc', 100_000],
    ['1E-05 BTC', 1000],
    ['2.5e4 sat', 25_000],
    ['1,000 sat', 1000],
    ['1.500 sat', 1500],
    ['1,000,000 sat', 1_000_000],
    ["1'000'000 sat", 1_000_000],
    ['1,00,000 sat', 100_000],
    ['25000.00 sat', 25_000],
    ['1,000.5 btc', 100_050_000_000],
    ['1.000,5 btc', 100_050_000_000],
    ['0.01 000 000 btc', 1_000_000],
    ['0.100000000 btc', 10_000_000],
    ['21000000btc', MAX_SATS],
  ])('A1: reads %s, which has one meaning', (text, sats) => {
    expect(parseAmount(text)).toBe(sats);
  });

  it.each(['1,000', '1.000', '12.345'])('A1: asks about %s BTC, and suggests spellings that it then takes', (text) => {
    expect(() => parseAmount(text, { unit: 'btc' })).toThrow(refusal('ambiguous-amount'));
    let message = '';
    try {
      parseAmount(text, { unit: 'btc' });
    } catch (error) {
      message = error.message;
    }
    const [, small, large] = /Write (\S+) or (\d+)\./.exec(message);
    expect(parseAmount(`${large}btc`)).toBe(1000 * parseAmount(`${small}btc`));
  });

  it('A1: lets a known decimal mark settle only towards the smaller amount', () => {
    expect(parseAmount('1.234btc', { decimalMark: '.' })).toBe(123_400_000);
    expect(() => parseAmount('1,234btc', { decimalMark: '.' })).toThrow(refusal('ambiguous-amount'));
    expect(() => parseAmount('1.000sat', { decimalMark: '.' })).toThrow(refusal('ambiguous-amount'));
  });

  it.each([
    '',
    'btc',
    '-1btc',
    '1.2.3btc',
    '1,23,4 sat',
    '1 5btc',
    '0x10sat',
    '1.5sat',
    '0.000000001btc',
    '1e-9btc',
    '21000001btc',
    '1e99btc',
    '5 mbtc',
    '$5',
    'btc 5 sat',
    '１btc',
    '.btc',
    'Infinity',
  ])('refuses "%s"', (text) => expect(() => parseAmount(text, { unit: 'btc' })).toThrow(refusal('bad-amount')));

  it('A2: needs a unit, and prefers the one in the text', () => {
    expect(() => parseAmount('5')).toThrow(refusal('missing-unit'));
    expect(parseAmount('5 sat', { unit: 'btc' })).toBe(5);
    expect(['amount (BTC)', 'Sats', 'amount_satoshis', 'mBTC', 'amount', 'btc or sats'].map(unitIn)).toEqual([
      'btc',
      'sat',
      'sat',
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('A2: reads back every amount that it writes, to the satoshi', () => {
    expect(parseAmount('0.29btc')).toBe(29_000_000);
    const readsBack = (sats) => [formatBtc(sats), formatSats(sats)].every((text) => parseAmount(text) === sats);
    fc.assert(fc.property(fc.oneof(fc.integer({ min: 0, max: MAX_SATS }), fc.nat(2_000_000)), readsBack), {
      seed: 1,
      numRuns: 2000,
    });
  });

  it('does not quote words that were pasted by mistake', () => {
    expect(() => parseAmount('abandon ability able')).toThrow(/^That is not an amount/);
  });

  it('reads max, and writes both units', () => {
    expect(parseAmountOrMax(' MAX ')).toBe('max');
    expect(echoAmount(25_000)).toBe('0.00025000 BTC (25,000 sats)');
    expect([btcText(-1), btcText(1_000_000_000, { trim: true }), btcText(0, { trim: true })]).toEqual([
      '-0.00000001',
      '10',
      '0',
    ]);
  });
});

describe('fee rates', () => {
  it('A3: reads fractions exactly, and never rounds down', () => {
    expect(['2', '0.1', '0,5', '1.1 sat/vB', '1.0001'].map(parseFeeRate)).toEqual([2, 0.1, 0.5, 1.1, 1.001]);
    for (let satPerKvb = 1; satPerKvb < 20_000; satPerKvb++) expect(toSatPerKvb(satPerKvb / 1000)).toBe(satPerKvb);
  });

  it.each([
    ['2,125', 'Write 2,1250 or 2125.', 2.125],
    ['1,000', 'Write 1,0000 or 1000.', 1],
  ])('offers both meanings of %s, so that dropping the comma is not the only advice', (text, advice, rate) => {
    expect(() => parseFeeRate(text)).toThrow(advice);
    expect(parseFeeRate(`${text}0`)).toBe(rate);
  });

  it.each(['', '0', '-1', '1,000', '1e3', 'fast', '10001'])('refuses "%s"', (text) => {
    expect(() => parseFeeRate(text)).toThrow(refusal('bad-fee-rate'));
  });
});
