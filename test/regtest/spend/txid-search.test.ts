import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { refusal } from '../../support/refusals';
import { expectRate, treasuries } from './treasury';

let node;
let app;
let make;
let vault;
beforeAll(async () => {
  node = await startBitcoind();
  app = await startApp({ env: node.env });
  make = await treasuries(node);
  vault = await make(app, [500_000]);
});
afterAll(async () => {
  await app?.close();
  await node?.close();
});

describe('txid search', () => {
  it('shows its rate and expected time, and stops with no payment made', async () => {
    const stopper = new AbortController();
    const reports = [];
    const progress = ({ message }) => {
      reports.push(message);
      stopper.abort();
    };
    const request = {
      wallet: vault.wallet,
      recipients: [{ to: await node.newAddress(), sats: 9000 }],
      feeRateSatPerVb: 2,
      txidZeros: 16,
    };
    await expect(app.call('spend.create', request, { signal: stopper.signal, progress })).rejects.toThrow(
      refusal('cancelled'),
    );
    expect(reports[0]).toMatch(/[\d,]+ tries a second, expected time about [\d,]+ years/);
    expect((await vault.call('payment.list')).payments).toEqual([]);
  });

  it("finds a txid that keeps its zeros on the network, with the nonce after the user's data", async () => {
    const { txid, vout, rate } = await vault.send(await vault.pay(9000, { txidZeros: 3, dataHex: 'c0ffee' }));
    expect(txid).toMatch(/^000/);
    expect(vout.map(({ scriptPubKey }) => scriptPubKey.hex)).toContainEqual(
      expect.stringMatching(/^6a0bc0ffee[0-9a-f]{16}$/),
    );
    expectRate(rate, 2);
  });

  it('refuses a wallet whose txid changes with signing', async () => {
    const nested = await make(app, [500_000], (keys) => `sh(wsh(sortedmulti(2,${keys})))`);
    await expect(nested.pay(9000, { txidZeros: 1 })).rejects.toThrow(refusal('txid-not-fixed'));
  });
});
