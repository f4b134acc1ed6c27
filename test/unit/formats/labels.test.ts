import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadLabels, setFrozen } from '../../../main/services/labels/store';
import { startApp } from '../../support/app';
import { describeVectors, vectorBytes } from '../../support/vectors';
import { textOf, walletOf } from './samples';
import { SAVED_FORMS } from './saved-forms';

const txid = 'ab'.repeat(32);
const outpoint = `${txid}:1`;
const address = walletOf().addressAt({ branch: 'receive', index: 0 });
const jsonl = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const parsed = (text) =>
  text
    .trim()
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

let quorate;
let count = 0;
beforeAll(async () => {
  quorate = await startApp();
});
afterAll(() => quorate.close());

async function newWallet() {
  const { id } = await quorate.call('wallet.import', {
    name: `w${count++}`,
    content: Buffer.from(walletOf().descriptor),
  });
  return {
    id,
    take: (content) => quorate.call('label.import', { wallet: id, content: Buffer.from(content) }),
    set: (type, ref, label) => quorate.call('label.set', { wallet: id, type, ref, label }),
    exported: async () => parsed(textOf(await quorate.call('label.export', { wallet: id }))),
    labels: () => quorate.app.store.read((reader) => loadLabels(reader, id)),
  };
}

describeVectors('BIP-329', () => {
  it("exports the BIP's records as they came, those that Quorate does not use too", async () => {
    const wallet = await newWallet();
    const bytes = vectorBytes('bips/bip329.jsonl');
    const records = parsed(textOf({ bytes }));
    expect(await wallet.take(bytes)).toEqual({ imported: records.length, notes: [] });
    const exported = await wallet.exported();
    expect(exported).toHaveLength(records.length);
    expect(exported).toEqual(expect.arrayContaining(records));
    expect([...(await wallet.labels()).frozen]).toEqual([records.find(({ type }) => type === 'output').ref]);
  });
});

describe('labels', () => {
  it('changes only the fields that a record gives, and keeps unknown ones', async () => {
    const wallet = await newWallet();
    const future = { type: 'future', ref: 'Xyz', extra: { deep: [1] } };
    await wallet.take(
      jsonl({ type: 'output', ref: outpoint, label: 'Gift', spendable: 'false', fmv: { EUR: 1.5 } }, future),
    );
    await wallet.take(
      jsonl(
        { type: 'output', ref: outpoint.toUpperCase(), label: 'Loan' },
        { type: 'output', ref: outpoint, label: null },
      ),
    );
    expect(await wallet.exported()).toEqual([
      future,
      { type: 'output', ref: outpoint, label: 'Loan', spendable: false, fmv: { EUR: 1.5 } },
    ]);
  });

  it("shows this wallet's label where a file has one for each of several wallets, and keeps them all", async () => {
    const origins = [
      "wpkh([aaaaaaaa/84'/1'/0'])",
      walletOf().descriptor.replace(/tpub[^,)]+|#.*/g, ''),
      'tr([bbbbbbbb])',
    ];
    const records = origins.map((origin, at) => ({ type: 'tx', ref: txid, label: `Label ${at}`, origin }));
    const wallet = await newWallet();
    for (const _twice of [1, 2]) await wallet.take(jsonl(...records));
    expect((await wallet.labels()).tx(txid)).toBe('Label 1');
    expect(await wallet.exported()).toEqual([records[1], records[2], records[0]]);
  });

  it('keeps a coin frozen when its label is removed, and drops a record with nothing left', async () => {
    const wallet = await newWallet();
    await quorate.app.store.write((writer) => setFrozen(writer, wallet.id, [outpoint], true));
    for (const label of ['Old', ''])
      await Promise.all([wallet.set('output', outpoint, label), wallet.set('tx', txid, label)]);
    expect(await wallet.exported()).toEqual([{ type: 'output', ref: outpoint, spendable: false }]);
  });

  it('gives a coin its own label, else that of its address, else that of its transaction', async () => {
    const wallet = await newWallet();
    for (const [type, ref] of [
      ['tx', txid],
      ['addr', address.toUpperCase()],
      ['output', outpoint],
    ]) {
      await wallet.set(type, ref, `from ${type}`);
      expect((await wallet.labels()).coin({ outpoint, address })).toBe(`from ${type}`);
    }
  });

  it('imports nothing from a file with a bad line, and names each', async () => {
    const wallet = await newWallet();
    const file = `${jsonl({ type: 'tx', ref: txid, label: 'Good' }, { type: 'tx', ref: 'short' }, { ref: txid })}{"type":`;
    await expect(wallet.take(file)).rejects.toMatchObject({
      code: 'bad-labels',
      message: expect.stringMatching(/Line 2.*Line 3.*Line 4/),
    });
    expect(await wallet.exported()).toEqual([]);
  });

  it('reads a file however it was saved', async () => {
    const records = [
      { type: 'addr', ref: address, label: 'Café' },
      { type: 'tx', ref: txid, label: 'Rent' },
    ];
    const forms = [
      'in UTF-16',
      'with a byte-order mark',
      'with old Mac line ends',
      'with curly quotes',
      'in a code fence',
    ];
    const files = [...forms.map((form) => SAVED_FORMS[form](jsonl(...records))), JSON.stringify(records, null, 2)];
    for (const file of [...files, Buffer.from(`My labels\n\n${jsonl(...records)}`, 'latin1')]) {
      const wallet = await newWallet();
      await wallet.take(file);
      expect(await wallet.exported()).toEqual(records);
    }
  });

  it('R7: keeps a hostile label as it is, for each screen to show as text', async () => {
    const wallet = await newWallet();
    const record = { type: 'tx', ref: txid, label: '=cmd()\n<script>\u202e"; DROP TABLE records;--' };
    await wallet.take(jsonl(record));
    expect(await wallet.exported()).toEqual([record]);
  });
});
