import { afterAll, beforeAll, expect, it } from 'vitest';
import { keyExpression } from '../../../shared/policy';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';

const NAMES = ['A', 'B', 'C'];
let node;
let app;
const keys = {};

beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: node.env });
  for (const name of NAMES) keys[name] = keyExpression(await app.call('key.create', { name }));
});
afterAll(async () => {
  await app?.close();
  await node?.close();
});

it.each([
  ['W1: identical leaves', 'tr(A/**,{multi_a(2,B/**,C/**),multi_a(2,B/**,C/**)})'],
  ['W1: overlapping branches in leaves', 'tr(A/**,{pk(B/<0;1>/*),pk(B/<1;2>/*)})'],
  ['W1: overlapping branches in a script', 'wsh(or_d(multi(2,A/**,B/**),and_v(v:pk(A/<1;2>/*),older(1))))'],
  ['W1: one receiving key in two leaves', 'tr(A/**,{pk(C/<0;1>/*),pk(C/<0;2>/*)})'],
  ['W1: change that is also a receiving address', 'tr(A/7,{pk(B/<0;1>/*),pk(B/<1;0>/*)})'],
  ['W2: one signer in two groups', 'wsh(and_v(v:multi(1,A/**,B/**),multi(1,A/<2;3>/*,C/**)))'],
  ['W4: a key with no steps', 'wsh(multi(2,A/**,B))'],
])('%s: is found, and spent by each path from a coin and from its change', async (wallet, template) => {
  const content = Buffer.from(template.replace(/\b[ABC]\b/g, (name) => keys[name]));
  const { paths, cosigners } = await app.call('wallet.import', { name: wallet, content });
  await app.call('chain.sync', { wallet });
  await node.fund((await app.call('wallet.receive', { wallet })).address, 1_000_000);
  const stranger = 'bcrt1qw508d6qejxtdg4y5r3zarvary0c5xw7kygt080';
  let expectedSats = 1_000_000;
  for (const path of [...paths, paths[0]]) {
    await node.mine(2);
    expect((await app.call('chain.sync', { wallet })).confirmedSats).toBe(expectedSats);
    const recipients = [{ to: stranger, sats: 50_000 }];
    let review = await app.call('spend.create', { wallet, recipients, feeRateSatPerVb: 2, pathIndex: path.index });
    expect(review.signaturesMissing).toBe(path.threshold);
    for (const { softwareKey } of cosigners.filter(({ fingerprint }) => path.fingerprints.includes(fingerprint))) {
      if (!review.complete) review = await app.call('payment.sign', { id: review.id, key: softwareKey });
    }
    expect(review.signedBy).toHaveLength(path.threshold);
    await app.call('payment.broadcast', { id: review.id });
    expectedSats -= 50_000 + review.feeSats;
  }
});
