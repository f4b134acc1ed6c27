import { readFileSync } from 'node:fs';
import AdmZip from 'adm-zip';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readRecipients, viewTable } from '../../../main/formats/csv/recipients';
import { detect } from '../../../main/formats/detect';
import { plainNumber } from '../../../main/formats/workbook/cells';
import { btcText, parseAmount } from '../../../shared/amounts';
import { refusalOf, valueOrCodedError } from '../../support/refusals';
import { walletOf } from './samples';

const [A, B, C] = [0, 1, 2].map((index) => walletOf().addressAt({ branch: 'receive', index }));
const fixture = (name) => readFileSync(new URL(`../../fixtures/workbooks/${name}`, import.meta.url));
const read = (content, sheet?) => [...readRecipients(content, { network: 'regtest', sheet }).results];

function edited(name, part, change) {
  const zip = new AdmZip(fixture(name));
  zip.updateFile(part, Buffer.from(change(zip.readAsText(part))));
  return zip.toBuffer();
}

// One workbook of ours, as XlsxWriter 3.0 wrote it and as LibreOffice 7.4 then saved it in both formats.
describe.each(['xlsxwriter.xlsx', 'libreoffice.xlsx', 'libreoffice.ods'])('I4: %s', (name) => {
  const content = fixture(name);

  it('is a list of recipients, and asks which sheet', () => {
    expect(detect(content).kind).toBe('recipients');
    expect(refusalOf(() => read(content)).details).toEqual({ choose: 'sheet', candidates: ['May', 'Faults'] });
    expect(viewTable(content, { sheet: 'May' })).toMatchObject({ addressColumn: 2, amountColumn: 3, unit: 'btc' });
  });

  it('gives exact amounts, and the stored results of formulas', () => {
    expect(read(content, 'may')).toEqual([
      { line: 4, address: A, sats: 29_000_000, label: 'Zoë & <Dvořák>' },
      { line: 5, address: B, sats: 30_000_000, label: '2026-05-01' },
      { line: 7, address: C, sats: 1000, label: 'Two  spaces' },
      { line: 8, address: A, sats: 125_000_000, label: '' },
      { line: 9, address: B, sats: 5000, label: '' },
    ]);
  });

  it('names every bad row at once', () => {
    expect(read(content, 'Faults').map(({ line, message }) => `${line} ${message}`)).toEqual(
      [
        /^2 .*date/,
        /^3 .*error/,
        /^4 .*says (\$|USD)/,
        /^5 .*says (€|EUR)/,
        /^6 .*says %/,
        /^7 .*says mBTC/,
        /^8 .*hidden/,
        /^9 .*fraction of a sat/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('is refused with a code, or read the same, when it is damaged', () => {
    const whole = read(content, 'May');
    const property = fc.property(fc.nat(content.length - 1), fc.boolean(), (at, cut) => {
      const damaged = cut ? content.subarray(0, at) : Buffer.from(content).fill(content[at] ^ 0x55, at, at + 1);
      expect([undefined, whole]).toContainEqual(valueOrCodedError(() => read(damaged, 'May')));
    });
    fc.assert(property, { seed: 4, numRuns: 60 });
  });
});

it('refuses a formula with no stored result', () => {
  const content = edited('xlsxwriter.xlsx', 'xl/worksheets/sheet1.xml', (xml) =>
    xml.replace(/<\/f><v>[^<]*<\/v>/, '</f>'),
  );
  expect(read(content, 'May')[1]).toMatchObject({ line: 5, message: expect.stringContaining('formula') });
});

it.each([
  ['inflates past the limit', (xml) => xml + ' '.repeat(2 ** 26), '64 MiB'],
  [
    'repeats a filled row',
    (xml) => xml.replace('<table:table-row ', '$&table:number-rows-repeated="999999999" '),
    'rows',
  ],
  [
    'repeats a filled cell',
    (xml) => xml.replace('<table:table-cell ', '$&table:number-columns-repeated="999999999" '),
    'cells',
  ],
])('refuses a workbook that %s', (_, change, limit) => {
  const refusal = refusalOf(() => read(edited('libreoffice.ods', 'content.xml', change), 'May'));
  expect(refusal).toMatchObject({ code: 'too-large', message: expect.stringContaining(limit) });
});

it('A2: is never a satoshi off for a number stored with 17 digits, as Excel stores it', () => {
  const exact = (sats) =>
    parseAmount(plainNumber(Number(btcText(sats)).toPrecision(17)), { unit: 'btc', decimalMark: '.' }) === sats;
  fc.assert(fc.property(fc.integer({ min: 1, max: 999_999_999_999_999 }), exact), { seed: 2, numRuns: 2000 });
  expect(['0.0999999999999943', '28999999.999999996', '1.25E+3', '1200'].map(plainNumber)).toEqual([
    '0.1',
    '29000000',
    '1250',
    '1200',
  ]);
});
