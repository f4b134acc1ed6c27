import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { writeHistory } from '../../../main/formats/csv/history';
import { readRecipients, viewTable } from '../../../main/formats/csv/recipients';
import { rowsOf } from '../../../main/formats/csv/rows';
import { btcText } from '../../../shared/amounts';
import { refusalOf } from '../../support/refusals';
import { walletOf } from './samples';
import { SAVED_FORMS } from './saved-forms';

const wallet = walletOf();
const [A, B, C] = [0, 1, 2].map((index) => wallet.addressAt({ branch: 'receive', index }));
const read = (content, unit?) => [...readRecipients(content, { network: 'regtest', unit }).results];
const brief = (content, unit?) => read(content, unit).map((row) => (row.code ? `${row.line} ${row.code}` : row.sats));
const EXPECTED = [
  { address: A, sats: 29_000_000, label: 'Rent' },
  { address: B, sats: 123_450_000_000, label: 'Zoë' },
];
const PLAIN = `address,amount (BTC),label\n${A},0.29,Rent\n${B},1234.5,Zoë\n`;

describe('a list of recipients', () => {
  it.each([
    ['plain', PLAIN],
    ['with semicolons and decimal commas', `Adresse;Betrag (BTC);Bezeichnung\n${A};0,29;Rent\n${B};1.234,5;Zoë`],
    ['pasted from a spreadsheet', `${A}\t0.29 BTC\tRent\n${B}\t1\u202f234,5 btc\tZoë\n`],
    ['with its columns reversed', `Label,Sats,Address\nRent,29000000,${A}\nZoë,"123,450,000,000",${B.toUpperCase()}`],
    [
      'quoted and padded',
      `"address", "amount_btc", "label"\n"${A}", "0.29", "Rent",\n "${B}" , "1,234.5" , "Zoë",\n,,,\n`,
    ],
    [
      'under a title, with gaps',
      `sep=,\n# Exported 2026-01-05\nMay payroll,,\n,,\n${PLAIN.replace('Rent\n', 'Rent\n,,\n \n')}`,
    ],
    ['with a row of units', `Details,Values,\naddress,amount,label\n,BTC,\n${A},2.9E-01,Rent\n${B},1.2345e3,Zoë`],
    [
      'with more columns',
      `No.,Name,BTC address,Amount (USD),Amount (BTC),Fee (BTC),Memo\n1,x,${A},9,0.29,0.1,Rent\n2,y,${B},9,1234.5,0.1,Zoë`,
    ],
    ['with a total that agrees', `${PLAIN}Total,1234.79,`],
    ['in full-width characters', PLAIN.replace('(BTC)', '（BTC）').replace('0.29', '０.２９')],
    ['in Windows-1252', Buffer.from(PLAIN, 'latin1')],
    ['as Unicode text from Excel', SAVED_FORMS['in UTF-16'](PLAIN.replaceAll(',', '\t'))],
    ['in a code fence', SAVED_FORMS['in a code fence'](PLAIN)],
  ])('is read %s', (_, content) => expect(read(content)).toMatchObject(EXPECTED));

  it('gives a label plain spaces, so that a search finds it', () => {
    expect(read(`${A},5000 sat,Rent\u00a0for May`)[0].label).toBe('Rent for May');
  });

  it('names every bad row by its line', () => {
    const rows = [
      `${A.slice(0, -1)}!,0.1`,
      `${A},0.1,"two\nlines"`,
      `${B},`,
      `${B},about 1`,
      ',0.1',
      `${C},0.000001`,
      `${C},0.123456789`,
      `${C},-1`,
      `${C},0.1,"open`,
    ];
    expect(brief(`address,btc,label\n${rows.join('\n')}`)).toEqual([
      ...['2 bad-address', 10_000_000, '5 bad-amount', '6 bad-amount', '7 bad-address', '8 dust-output'],
      ...['9 bad-amount', '10 bad-amount', '11 bad-csv'],
    ]);
  });

  it('does not take a spoiled first row for a title, or a wrong total for a right one', () => {
    expect(brief(`oops,5000 sat\n${A},5000 sat`)).toEqual(['1 bad-address', 5000]);
    expect(brief(`${A.slice(0, 20)} ${A.slice(20)}\n${A},5000 sat`)).toEqual(['1 bad-address', 5000]);
    expect(brief(`${PLAIN}Total,1234.8`).at(-1)).toBe('4 wrong-total');
  });

  it('A1: never drops a character, and reads a mark only where the file shows its meaning', () => {
    expect(brief(`address;BTC\n${A};1.000\n${B};1,000`)).toEqual(['2 ambiguous-amount', '3 ambiguous-amount']);
    expect(brief(`address;BTC\n${A};1,250\n${B};0,1`)).toEqual([125_000_000, 10_000_000]);
    expect(brief(`address,BTC\n${A},"1,000"\n${B},1e-3`)).toEqual(['2 ambiguous-amount', 100_000]);
    expect(brief(`address,BTC,label\n${A},1,5\n${B},1,5,Rent`)).toEqual(['2 ambiguous-amount', '3 ambiguous-amount']);
    expect(brief(`address,sats,label\n${A},900,000\n${B},25000,2026`)).toEqual(['2 ambiguous-amount', 25_000]);
  });

  it('A2: needs the unit to be stated', () => {
    expect(brief(`address,amount\n${A},5000`)).toEqual(['2 missing-unit']);
    expect(brief(`address,amount\n${A},5000`, 'sat')).toEqual([5000]);
    expect(brief(`address,amount (sats)\n${A},5000`, 'btc')).toEqual([5000]);
    for (const unit of ['mBTC', 'USD', 'bits', 'µBTC'])
      expect(brief(`address,amount (${unit})\n${A},5000`, 'sat')).toEqual(['2 bad-amount']);
    expect(refusalOf(() => read(`address,BTC,sats\n${A},0.1,5000`)).message).toMatch(/Columns 2 and 3/);
  });

  it('A2: is never a satoshi off', () => {
    const exact = (sats) => brief(`address;BTC\n${A};${btcText(sats).replace('.', ',')}`)[0] === sats;
    fc.assert(fc.property(fc.integer({ min: 1000, max: 2_100_000_000_000_000 }), exact), { seed: 2 });
  });

  it('S7: names both networks for an address of another', () => {
    const [problem] = readRecipients(PLAIN, { network: 'mainnet' }).results;
    expect(problem).toMatchObject({ code: 'wrong-network', message: expect.stringMatching(/regtest.*mainnet/) });
  });

  it.each(['', 'address,amount (BTC)\n', 'PK\x03\x04'])('refuses %j as a whole', (content) => {
    expect(refusalOf(() => read(content)).code).toBe('bad-csv');
  });
});

describe('the column that is paid', () => {
  const readWith = (content, choices) => [...readRecipients(content, { network: 'regtest', ...choices }).results];

  it.each([
    `Adresse;Betrag;Saldo (BTC)\n${A};0,25 BTC;5,5`,
    `Balance (BTC),Address,Amount\n5.5,${A},0.25 BTC`,
    `address;Outstanding amount (BTC);Amount (BTC)\n${A};5,5;0,25`,
    `address,Amount (EUR),BTC\n${A},5500,0.25`,
    `No.,Date,address,Lohn (BTC)\n1,05.01.2026,${A},0.25`,
    `Refund address,Empfänger,Betrag (BTC)\n${B},${A},0.25`,
    `${A},0.25 BTC,2026`,
  ])('I1: is the one whose name is sure, in %j', (content) => {
    expect(read(content)).toMatchObject([{ address: A, sats: 25_000_000 }]);
  });

  it.each([
    [`Adresse;Lohn;Konto (BTC)\n${A};0,25 BTC;5,5`, ['Lohn', 'Konto (BTC)']],
    [`address;Amount;Value (BTC)\n${A};0,25 BTC;5,5`, ['Amount', 'Value (BTC)']],
    [`address;Due;Amount paid so far (BTC)\n${A};0,25 BTC;5,5`, ['Due', 'Amount paid so far (BTC)']],
    [`${A};0,25;5,5 BTC`, ['column 2', 'column 3']],
  ])('I1: is asked for in %j', (content, candidates) => {
    expect(refusalOf(() => read(content))).toMatchObject({ code: 'bad-csv', details: { candidates } });
    expect(viewTable(content, {})).toMatchObject({ addressColumn: 1, amountColumn: null, rowCount: 1 });
    for (const amountColumn of [2, '2', 'B'])
      expect(readWith(content, { amountColumn, unit: 'btc' })).toMatchObject([{ sats: 25_000_000 }]);
  });

  it('I1: is not a lone balance, unless it is chosen', () => {
    const content = `address,Balance (BTC)\n${A},5.5`;
    expect(refusalOf(() => read(content)).message).toContain('"Balance (BTC)"');
    expect(readWith(content, { amountColumn: 'balance (btc)' })).toMatchObject([{ sats: 550_000_000 }]);
    expect(refusalOf(() => readWith(content, { amountColumn: 'Wage' })).code).toBe('bad-csv');
  });

  it.each([
    ['USD', `address,amount (BTC),currency\n${A},20,USD`],
    ['Zloty', `Währung;Adresse;Betrag\nZloty;${A};20`],
    ['usd', `address,amount (BTC),label,\n${A},20,Rent,usd`],
    ['EUR', `address,amount (BTC),label\n${A},20,EUR`],
    ['THB', `${A},20,THB`],
    ['milli-BTC', `address,amount (milli-BTC)\n${A},20`],
    ['micro BTC', `address,amount_microBTC\n${A},20`],
    ['finney BTC', `address,amount (finney BTC)\n${A},20`],
    ['Euro', `address,amount (BTC),Art\n${A},20,Euro`],
    ['US$', `address,amount (BTC),label\n${A},20,US$`],
    ['L-BTC', `address,amount (L-BTC)\n${A},20`],
    ['DOGE', `address,amount (DOGE)\n${A},20`],
    ['thousands', `address,sats (thousands)\n${A},2000`],
    ['1000', `address,sats x1000\n${A},2000`],
    ['mBTC', `address,amount\n,mBTC\n${A},20`],
    ['CHF', `All amounts in CHF\naddress,amount\n${A},20`],
    ['USD', `# amounts in USD\n${A},20`],
    ['$', `address,amount (BTC)\n${A},$20`],
    ['€', `address;amount (BTC)\n${A};20 €`],
  ])('I2: refuses %s by name in %j', (name, content) => {
    const refused = [{ code: 'bad-amount', message: expect.stringContaining(`says ${name},`) }];
    expect(readWith(content, { unit: 'btc' })).toMatchObject(refused);
    expect(readWith(content, { overrideUnit: 'btc' })).toMatchObject(refused);
  });

  it('I2: takes a unit from a column of units, and refuses one that contradicts the heading', () => {
    expect(brief(`address,amount,unit\n${A},0.5,BTC\n${B},5000,sats`)).toEqual([50_000_000, 5000]);
    expect(brief(`address,amount (BTC),unit\n${A},5000,sats`)).toEqual(['2 ambiguous-amount']);
    expect(brief(`address,BTC,label\n${A},5000,sats\n${B},0.5,Sat`)).toEqual(['2 ambiguous-amount', 50_000_000]);
    expect(brief(`address,BTC,Who\n${A},0.5,BOB\n${B},0.5,Ann`)).toEqual([50_000_000, 50_000_000]);
    expect(brief(`address,BTC,price,fiat currency,label\n${A},0.5,20,USD,BOB`)).toEqual([50_000_000]);
  });

  it('I3: reads the mark before an exponent as the decimal one', () => {
    expect(brief(`address,sats\n${A},1.250E+03`)).toEqual([1250]);
    expect(brief(`address;sats\n${A};1.250E+03\n${B};1,250E+03\n${C};12.500E+03`)).toEqual([
      1250,
      1250,
      '4 ambiguous-amount',
    ]);
  });

  const encoded = (text, page) => {
    const letters = [...new TextDecoder(page).decode(Uint8Array.from({ length: 256 }, (_, byte) => byte))];
    return Buffer.from([...text].map((letter) => letters.indexOf(letter)));
  };
  it.each([
    ...[
      'Dvořák',
      'Łódź',
      'Zażółć gęślą jaźń',
      'Nájem za květen',
      'Győr',
      'Petrović',
      'Plzeň',
      'Braşov',
      'Kovač',
      'Wypłata',
    ].map((label) => [label, 'windows-1250']),
    ...['Crème brûlée', 'Søren', 'São João', 'Niño', 'Caffè', 'Müller £5', '¿Qué?', 'Lærer', 'Nº 5', 'Niccolò'].map(
      (label) => [label, 'latin1'],
    ),
  ])('I4: reads %s in %s', (label, page) => {
    expect(read(encoded(`address;sats;label\n${A};5000;${label}`, page))).toMatchObject([{ label }]);
  });
});

describe('R7: the history in a spreadsheet', () => {
  const entry = {
    txid: 'ab'.repeat(32),
    netSats: -29_000_000,
    confirmations: 0,
    height: null,
    time: 86_400,
    feeSats: 200,
  };
  const csvOf = (label) => writeHistory([{ ...entry, kind: 'sent', addresses: [A, B], balanceAfterSats: 5, label }]);

  it('keeps amounts exact and numeric', () => {
    expect(csvOf('Rent, "May"').split('\r\n')[1]).toBe(
      `1970-01-02 00:00:00,${entry.txid},sent,-0.29000000,-29000000,200,5,,0,${A} ${B},"Rent, ""May"""`,
    );
  });

  it.each(['=1+1', '+1', '-1+1', '@SUM(A1)', '\t=1', '\r\n=1', ' ＝1', 'a;=1', 'a;"=1"', 'a",=1'])(
    'starts no formula with %j',
    (label) => {
      const text = csvOf(label).replaceAll('\r\n', '\n');
      expect(text.split('\n')).toHaveLength(3);
      expect([...rowsOf(text, ',')][1].cells).toHaveLength(11);
      const cells = [[...rowsOf(text, ',')][1].cells[10], ...text.split(';').slice(1)];
      for (const cell of cells) expect(cell).not.toMatch(/^[\s"]*[=+\-@＝]/);
    },
  );
});
