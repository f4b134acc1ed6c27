import { afterAll, beforeAll, expect, it } from 'vitest';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { textOf, walletOf } from '../../unit/formats/samples';

let node;
let app;
beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: node.env });
});
afterAll(async () => {
  await app?.close();
  await node?.close();
});

it("a file's start hides no coin, and is exported again only if it was right", async () => {
  const wallet = walletOf();
  await node.fund(wallet.addressAt({ branch: 'receive', index: 0 }), 100_000);
  await node.mine();
  const paidAt = await node.rpc('getblockcount');
  await node.mine(5);
  for (const [blockheight, exported] of [
    [paidAt + 3, 0],
    [paidAt, paidAt],
  ]) {
    const name = `from ${blockheight}`;
    const content = Buffer.from(JSON.stringify({ descriptor: wallet.descriptor, blockheight }));
    await app.call('wallet.import', { name, content });
    expect((await app.call('chain.sync', { wallet: name })).confirmedSats).toBe(100_000);
    const file = await app.call('file.exportWallet', { wallet: name, format: 'specter' });
    expect(JSON.parse(textOf(file)).blockheight).toBe(exported);
  }
});
