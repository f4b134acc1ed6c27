import { expect } from 'vitest';
import { toSats } from '../../support/bitcoind';
import { coreCosigner } from '../../support/core-cosigner';

const bytes = (text) => new TextEncoder().encode(text);
const twoOfThree = (keys) => `wsh(sortedmulti(2,${keys.join(',')}))`;

/** Gives a function that makes a wallet over the same three Core cosigners, on branches of its own each time. */
export async function treasuries(node) {
  const cosigners = [await coreCosigner(node), await coreCosigner(node), await coreCosigner(node)];
  let made = 0;

  return async (app, amounts = [], descriptorOf = twoOfThree) => {
    const wallet = `treasury ${++made}`;
    const descriptor = descriptorOf(cosigners.map(({ key }) => `${key}/<${2 * made};${2 * made + 1}>/*`));
    const since = String(await node.rpc('getblockcount'));
    await app.call('wallet.import', { name: wallet, content: bytes(descriptor), since });
    const joined = new Set();

    const it = {
      wallet,
      call: (method, input = {}) => app.call(method, { wallet, ...input }),
      sync: () => it.call('chain.sync'),
      coins: async (input = {}) => (await it.call('coin.list', input)).coins,
      coin: async (sats) => (await it.coins()).find((coin) => coin.sats === sats),
      address: async (label = undefined) => (await it.call('wallet.receive', { label })).address,
      pay: async (sats, more = {}) =>
        it.call('spend.create', { recipients: [{ to: await node.newAddress(), sats }], feeRateSatPerVb: 2, ...more }),
      async mine(blocks = 1) {
        await node.mine(blocks);
        await it.sync();
      },
      async fund(...sats) {
        const outputs = [];
        for (const each of sats) outputs.push([await it.address(), each]);
        await node.fundMany(outputs);
        await it.mine();
      },
      async sign({ id, psbt }, who = [0, 1], through = app) {
        let review;
        for (const index of who) {
          if (!joined.has(index)) await cosigners[index].join(descriptor);
          joined.add(index);
          review = await through.call('payment.add', { id, content: bytes(await cosigners[index].sign(psbt)) });
        }
        return review;
      },
      /** Signs and broadcasts, and gives what the node's mempool says of it. */
      async send(review, who = [0, 1]) {
        await it.sign(review, who);
        const { txid } = await app.call('payment.broadcast', { id: review.id });
        const { vsize, fees, ancestorsize } = await node.rpc('getmempoolentry', txid);
        const { vout } = await node.rpc('getrawtransaction', txid, 1);
        return { txid, vout, rate: toSats(fees.base) / vsize, familyRate: toSats(fees.ancestor) / ancestorsize };
      },
    };
    await it.sync();
    if (amounts.length > 0) await it.fund(...amounts);
    return it;
  };
}

export function expectRate(paid, asked) {
  expect(paid).toBeGreaterThanOrEqual(asked);
  expect(paid).toBeLessThanOrEqual(asked * 1.04);
}
