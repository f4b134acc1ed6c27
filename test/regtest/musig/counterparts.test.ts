import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { coreAddresses, coreCosigner } from '../../support/core-cosigner';
import { testKey } from '../../support/keys';
import { LIBSECP, secpCosigner } from '../../support/secp-cosigner';
import { bytes, codesOf } from '../payments/rig';
import { add, createMusig, draft, fund, mined, newKey } from './rig';

let node;
let app;
let coreSigns;
beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: node.env });
  coreSigns = (await node.rpc('getnetworkinfo')).version >= 310_000;
});
afterAll(() => Promise.all([app?.close(), node?.close()]));

const OLD_CORE = 'MuSig2 needs Bitcoin Core 31 or later, named in QUORATE_BITCOIND';

test('libsecp256k1 cosigns, first or last, for output keys of both parities', async ({ skip }) => {
  skip(!LIBSECP, 'QUORATE_LIBSECP256K1 names no library');
  const secp = secpCosigner(testKey(0).account);
  const { id: wallet } = await createMusig(app, 'Secp', [await newKey(app, 'mine'), testKey(0).text, testKey(1).text]);
  try {
    for (let spends = 0; spends < 2 || secp.parities.size < 2; spends++) {
      await fund(app, node, wallet, 3);
      const payment = await draft(app, node, wallet, { sats: 'max' });
      const { id } = payment;
      const mine = (nonceOnly) => app.call('payment.sign', { id, key: 'mine', nonceOnly });
      const theirs = async () => add(app, id, await secp.sign((await app.call('payment.show', { id })).psbt));
      await theirs();
      await mine(spends % 2 === 1);
      await theirs();
      await mine(false);
      expect((await mined(app, node, payment)).witnessItems).toEqual([1, 1, 1]);
    }
  } finally {
    secp.close();
  }
});

test.for([
  ['the template', 'tr(musig(A,B)/<0;1>/*,sortedmulti_a(2,A/<0;1>/*,B/<0;1>/*,C/<0;1>/*))', 0, 1],
  ['a key path alone', 'tr(musig(A,B)/<0;1>/*)', 0, 1],
  ['keys that are derived before they are aggregated', 'tr(musig(A/<0;1>/*,B/<0;1>/*))', 0, 1],
  ['a leaf', 'tr(C/<0;1>/*,pk(musig(A,B)/<0;1>/*))', 1, 3],
  ['a leaf with a delay', 'tr(musig(A,B,C)/<0;1>/*,and_v(v:pk(musig(A,B)/<2;3>/*),older(1)))', 1, 3],
])('Bitcoin Core’s wallet cosigns for %s', async ([name, template, pathIndex, items], { skip }) => {
  skip(!coreSigns, OLD_CORE);
  const core = await coreCosigner(node);
  const keys = { A: await newKey(app, name), B: core.key, C: testKey(2).text };
  const content = bytes(template.replace(/[ABC]/g, (letter) => keys[letter]));
  const view = await app.call('wallet.import', { name, content });
  expect((await coreAddresses(node, view.descriptor, 1)).receive).toEqual([view.firstAddress]);
  await core.join(view.descriptor);
  await fund(app, node, view.id);
  const payment = await draft(app, node, view.id, { pathIndex });
  const { id } = payment;
  expect((await add(app, id, await core.sign(payment.psbt))).signedBy).toEqual([]);
  const { psbt } = await app.call('payment.sign', { id, key: name });
  expect(await add(app, id, await core.sign(psbt))).toMatchObject({ complete: true, pathIndex });
  expect((await mined(app, node, payment)).witnessItems).toEqual([items]);
});

test('two Core wallets finish the leaf while giving their nonces, and round 2 still makes it smaller', async ({
  skip,
}) => {
  skip(!coreSigns, OLD_CORE);
  const cores = [await coreCosigner(node), await coreCosigner(node)];
  const view = await createMusig(app, 'Cores', [...cores.map(({ key }) => key), testKey(2).text]);
  for (const core of cores) await core.join(view.descriptor);
  await fund(app, node, view.id);
  let review = await draft(app, node, view.id);
  const seen = [];
  for (const core of [...cores, ...cores]) {
    review = await add(app, review.id, await core.sign(review.psbt));
    seen.push([review.complete, review.pathIndex, codesOf(review).includes('signed-by-script')]);
  }
  expect(seen).toEqual([
    [false, 0, true],
    [true, 1, true],
    [true, 1, true],
    [true, 0, false],
  ]);
  expect(await mined(app, node, review)).toMatchObject({ vsize: 154, witnessItems: [1] });
});
