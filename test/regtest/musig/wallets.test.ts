import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseDescriptor } from '../../../main/bitcoin/descriptor/wallet';
import { codeOf, startApp } from '../../support/app';
import { testKey, withTestKeys } from '../../support/keys';
import { startEverySource } from '../chain/every-source';
import { bytes } from '../payments/rig';
import { createMusig, draft, fund, mined, newKey } from './rig';

let sources;
let node;
let app;
const keys = {};
beforeAll(async () => {
  sources = await startEverySource();
  ({ node } = sources);
  app = await startApp({ env: node.env });
  for (const name of 'ABCD') keys[name] = await newKey(app, name);
});
afterAll(async () => {
  await app?.close();
  await sources?.close();
});

const imported = (name, template) =>
  app.call('wallet.import', { name, content: bytes(template.replace(/[A-D]/g, (letter) => keys[letter])) });

test('it syncs on every source', async () => {
  const descriptor = withTestKeys('tr(musig(@0/,@1/)/<0;1>/*,sortedmulti_a(2,@0,@1,@2))');
  const wallet = parseDescriptor(descriptor, 'regtest');
  await node.fundMany(['receive', 'change'].map((branch) => [wallet.addressAt({ branch, index: 7 }), 300_000]));
  await node.mine();
  await sources.settle();
  for (const [source, each] of await sources.apps()) {
    await each.call('wallet.import', { name: 'Daily', content: bytes(descriptor) });
    expect((await each.call('chain.sync', { wallet: 'Daily' })).confirmedSats, source).toBe(600_000);
  }
});

test.each([
  ['pairs in leaves', 'tr(musig(A,B,C)/**,{pk(musig(A,B)/**),and_v(v:pk(musig(B,C)/**),older(1))})', 3],
  ['aggregates in a threshold', 'tr(musig(A,B,C,D)/**,multi_a(2,musig(A,B)/**,musig(B,C)/**,D/**))', 4],
  ['keys derived first', 'tr(musig(A/**,B/**),pk(C/**))', 2],
])('every path of %s can be spent', async (name, template, pathCount) => {
  const view = await imported(name, template);
  expect(view.paths).toHaveLength(pathCount);
  await fund(app, node, view.id, pathCount);
  for (const { index, fingerprints } of view.paths) {
    const payment = await draft(app, node, view.id, { pathIndex: index });
    const [key, ...withKeys] = Object.keys(keys).filter((letter) => fingerprints.includes(keys[letter].slice(1, 9)));
    expect(await app.call('payment.sign', { id: payment.id, key, withKeys })).toMatchObject({
      complete: true,
      pathIndex: index,
    });
    expect((await mined(app, node, payment)).vsize).toBeLessThanOrEqual(payment.vsize);
  }
});

test('health checks and proofs go by the leaf, and a wallet without one says so', async () => {
  const { id: wallet } = await createMusig(app, 'Proven', [keys.A, keys.B, keys.C]);
  const check = await app.call('proof.startHealthCheck', { wallet });
  for (const key of 'ABC') expect((await app.call('proof.sign', { id: check.id, key })).complete).toBe(key === 'C');
  const { id } = await app.call('proof.create', { wallet, message: 'Ours' });
  await app.call('proof.sign', { id, key: 'A' });
  const { address, signature } = await app.call('proof.sign', { id, key: 'C' });
  expect(await app.call('proof.verify', { address, message: 'Ours', signature })).toMatchObject({ valid: true });

  const alone = await imported('Alone', 'tr(musig(A,D)/**)');
  expect(await codeOf(app.call('proof.startHealthCheck', { wallet: alone.id }))).toBe('musig-only');
});

test('each export that takes the wallet reads back as it, and the rest say why not', async () => {
  const view = await createMusig(
    app,
    'Exported',
    [0, 1, 2].map((at) => testKey(at + 3).text),
  );
  const { formats } = await app.call('file.exportOptions', { wallet: view.id });
  const taken = formats.filter(({ refusal }) => !refusal).map(({ format }) => format);
  expect(taken).toEqual(expect.arrayContaining(['descriptor', 'core', 'bip388']));
  for (const format of taken) {
    const { bytes: content } = await app.call('file.exportWallet', { wallet: view.id, format });
    const read = await app.call('file.inspect', { content, key: bytes(testKey(3).text) });
    expect(read.descriptor, format).toBe(view.descriptor);
  }
});
