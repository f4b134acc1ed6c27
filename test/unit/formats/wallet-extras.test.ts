import { afterAll, beforeAll, expect, it } from 'vitest';
import { detect } from '../../../main/formats/detect';
import { readLabels } from '../../../main/formats/labels';
import { writeElectrum } from '../../../main/formats/wallets/electrum';
import { readWalletFile } from '../../../main/formats/wallets/read';
import { codeOf, startApp } from '../../support/app';
import { refusalOf } from '../../support/refusals';
import { exportOf, KEYS, textOf, walletOf } from './samples';
import { SAVED_FORMS } from './saved-forms';

const wallet = walletOf();
const receiving = Array.from({ length: 25 }, (_, index) => wallet.addressAt({ branch: 'receive', index }));
const [A, B] = receiving;
const TXID = 'ab'.repeat(32);
const json = (value) => JSON.stringify(value, null, 4);

const SPECTER = json({
  label: 'Vault',
  blockheight: 840,
  descriptor: wallet.branchDescriptor('receive'),
  address_index: 6,
  devices: ['coldcard', 'trezor', 'other'].map((type, at) => ({ type, label: `Key ${at}` })),
  labels: { Rent: [A, B], '': [receiving[2]] },
  pending_psbts: { [TXID]: {} },
});
const ELECTRUM = [
  json({
    ...JSON.parse(writeElectrum(exportOf(wallet))),
    addresses: { receiving, change: [] },
    labels: { [A]: 'Old', [B]: 'Removed', [receiving[8]]: 'Zoë', '0123456789': 'An invoice' },
    frozen_coins: { [`${TXID}:1`]: true, [`${TXID}:2`]: false },
    frozen_addresses: [B],
  }),
  JSON.stringify({ op: 'replace', path: `/labels/${A}`, value: 'New' }),
  JSON.stringify({ op: 'remove', path: `/labels/${B}` }),
  JSON.stringify({ op: 'add', path: `/labels/${TXID}`, value: 'Sale' }),
].join(',\n');
const LIANA = json({
  accounts: [
    { descriptor: wallet.descriptor, timestamp: 1_700_000_000, labels: [{ type: 'tx', ref: TXID, label: 'Sale' }] },
  ],
});

let app;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app.close());

const add = (name, text, since?) => app.call('wallet.import', { name, since, content: Buffer.from(text) });
async function labelsOf(name) {
  const lines = textOf(await app.call('label.export', { wallet: name }))
    .trim()
    .split('\n');
  return Object.fromEntries(
    lines.map((line) => JSON.parse(line)).map(({ ref, label, spendable }) => [ref, label ?? spendable]),
  );
}

it("I7: takes all that Specter's file holds, and names what it leaves", async () => {
  expect(await add('specter', SPECTER)).toMatchObject({
    labels: 2,
    taken: [
      '2 labels',
      '3 cosigners’ names',
      '2 kinds of device',
      expect.stringContaining('receive 6'),
      'Its start, block 840',
    ],
    left: ['Its name, "Vault"', expect.stringContaining('1 unsent payment')],
  });
  expect(await labelsOf('specter')).toEqual({ [A]: 'Rent', [B]: 'Rent' });
});

it("I7: takes Electrum's labels and frozen coins, with the changes appended to its file", async () => {
  expect(readWalletFile(ELECTRUM).nextIndex).toEqual({ receive: 9, change: 0 });
  expect(await add('electrum', ELECTRUM)).toMatchObject({
    labels: 3,
    left: [expect.stringMatching(/^1 label of/), expect.stringContaining('freezing of 1 address')],
  });
  expect(await labelsOf('electrum')).toEqual({
    [A]: 'New',
    [receiving[8]]: 'Zoë',
    [TXID]: 'Sale',
    [`${TXID}:1`]: false,
  });
});

it("I7: takes Liana's labels, and scans from a file's start only when it has one", async () => {
  expect(await add('liana', LIANA, 'file')).toMatchObject({ labels: 1, start: '2023-11-14' });
  expect(await codeOf(add('bare', wallet.descriptor, 'file'))).toBe('bad-since');
});

it("I7: reads Electrum's label export, and the labels of a wallet file", () => {
  const exported = json({ '0123456789': 'An invoice', [TXID]: 'Sale', [A]: 'Rent' });
  for (const content of [exported, SAVED_FORMS['in UTF-16'](exported), SAVED_FORMS['in a code fence'](exported)]) {
    expect(detect(content).kind).toBe('labels');
    const { records, notes } = readLabels(content);
    expect(records).toEqual([
      { type: 'tx', ref: TXID, label: 'Sale' },
      { type: 'addr', ref: A, label: 'Rent' },
    ]);
    expect(notes).toEqual([expect.stringContaining('1 label')]);
  }
  expect([SPECTER, ELECTRUM, LIANA].map((text) => [...readLabels(text).records].length)).toEqual([2, 4, 1]);
  expect([SPECTER, ELECTRUM, LIANA].map((text) => detect(text).kind)).toEqual(['wallet', 'wallet', 'wallet']);
});

it.each([' ', '\n\n', ' \n  ', '\r\n\r\n', '\u00a0'])(
  'I8: reads and checks a checksum with %j anywhere in it',
  (gap) => {
    const { descriptor } = wallet;
    for (let at = descriptor.length - 9; at < descriptor.length; at++) {
      for (const lead of ['', '\n\n']) {
        const broken = `${descriptor.slice(0, at)}${gap}${descriptor.slice(at)}`.replace('#', `${lead}#`);
        expect(readWalletFile(`${broken}\n\nThanks`).wallet.id, broken).toBe(wallet.id);
        expect(refusalOf(() => readWalletFile(broken.replace('multi(2', 'multi(1'))).code, broken).toBe('bad-checksum');
      }
    }
  },
);

it('I8: names the cause for keys that end in /*', () => {
  const descriptor = `wsh(sortedmulti(2,${KEYS.map(({ xpub }) => `${xpub}/*`)}))`;
  expect(refusalOf(() => readWalletFile(descriptor)).message).toContain('ends in /* with no branch');
});
