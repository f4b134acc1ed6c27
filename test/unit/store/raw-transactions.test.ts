import { expect, it } from 'vitest';
import { toHex } from '../../../main/bitcoin/hash';
import { readRawTransactions, writeRawTransactions } from '../../../main/services/sync/raw-transactions';
import { startApp } from '../../support/app';
import { seeded } from '../../support/quorum';

it('keeps a transaction once, and gives back just those asked for, alone or from bundles', async ({
  onTestFinished,
}) => {
  const { app, close } = await startApp();
  onTestFinished(close);
  // Txids that share their first bytes, the highest such bytes, and a transaction larger than a bundle.
  const txidOf = (at) => (at % 7 === 0 ? 'ffffffff' : '').concat(toHex(seeded(`txid ${at}`))).slice(0, 64);
  const all = Array.from({ length: 503 }, (_, at) => [txidOf(at), Buffer.alloc(at === 120 ? 90_000 : 60 + at, at)]);
  for (const lot of [all.slice(0, 3), all.slice(3, 300), all.slice(250)]) {
    await app.store.write((writer) => writeRawTransactions(writer, 'ours', new Map(lot)));
  }
  const { length: before } = await app.store.backup();
  for (let retry = 0; retry < 3; retry++)
    await app.store.write((writer) => writeRawTransactions(writer, 'ours', new Map(all.slice(3))));
  expect((await app.store.backup()).length).toBe(before);

  const read = (walletId, txids) => app.store.read((reader) => readRawTransactions(reader, walletId, txids));
  for (const wanted of [all, all.slice(2, 4), [all[7]], [all[120]], [all[502]]]) {
    const txids = wanted.map(([txid]) => txid);
    expect(await read('ours', [...txids, txidOf(700), txidOf(701)])).toEqual(new Map(wanted));
    expect((await read('theirs', txids)).size).toBe(0);
  }
});
