import { keyExpression } from '../../../shared/policy';
import { startApp } from '../../support/app';
import { btc, startBitcoind } from '../../support/bitcoind';
import { bytes, text } from './rig';

/** A node whose mempool can be made to forget, a miner who takes what he is handed, and wallets of software keys. */
export async function startStage() {
  const node = await startBitcoind({ args: ['-mempoolexpiry=1'], blocks: 160 });
  const stage = {
    node,
    app: await startApp({ env: node.env }),
    call: (method, input) => stage.app.call(method, input),
    async close() {
      await stage.app.close();
      await node.close();
    },
  };
  const keys = [];
  for (const name of ['a', 'b', 'c']) keys.push(keyExpression(await stage.call('key.create', { name })));
  let made = 0;
  let clock = Math.floor(Date.now() / 1000);

  return Object.assign(stage, {
    show: (id) => stage.call('payment.show', { id }),
    /** A block of just these, whatever the mempool holds. */
    mineOnly: async (...hexes) => (await node.rpc('generateblock', await node.newAddress(), hexes)).hash,
    /** Core's wallets send lost transactions again about once a day. They do it here, and not at some later moment. */
    async wait(seconds) {
      clock += seconds;
      await node.rpc('setmocktime', clock);
      await node.rpc('mockscheduler', 60);
      await node.rpc('syncwithvalidationinterfacequeue');
    },
    /** The node looks for what has expired when it takes a new transaction. */
    async expire() {
      clock += 7200;
      await node.rpc('setmocktime', clock);
      const { txid } = await node.miner('send', {
        outputs: [{ [await node.newAddress()]: btc(10_000) }],
        fee_rate: 2,
        options: { minconf: 1 },
      });
      await stage.mineOnly(txid);
    },
    /** Gives the signed transaction. */
    async sign({ id }, who = ['a', 'b']) {
      for (const key of who) await stage.call('payment.sign', { id, key });
      return text(await stage.call('payment.export', { id, format: 'hex' }));
    },
    async send(review, who = undefined) {
      const hex = await stage.sign(review, who);
      return { ...review, hex, ...(await stage.call('payment.broadcast', { id: review.id })) };
    },

    async wallet(amounts, descriptorOf = (own) => `wsh(sortedmulti(2,${own.join(',')}))`) {
      const wallet = `stage ${++made}`;
      const descriptor = descriptorOf(keys.map((key) => `${key}/<${2 * made};${2 * made + 1}>/*`));
      const since = String(await node.rpc('getblockcount'));
      await stage.call('wallet.import', { name: wallet, content: bytes(descriptor), since });
      const it = {
        wallet,
        descriptor,
        call: (method, input = {}) => stage.call(method, { wallet, ...input }),
        sync: () => it.call('chain.sync'),
        coins: async () => (await it.call('coin.list')).coins,
        address: async () => (await it.call('wallet.receive')).address,
        pay: async (sats, { to, ...more } = {}) =>
          it.call('spend.create', {
            recipients: [{ to: to ?? (await node.newAddress()), sats }],
            feeRateSatPerVb: 2,
            ...more,
          }),
        async fund(...sats) {
          const outputs = [];
          for (const each of sats) outputs.push([await it.address(), each]);
          await stage.mineOnly(await node.fundMany(outputs));
          await it.sync();
        },
        /** A PSBT as another program would write it, spending `coins`. */
        foreignPsbt: async (coins, outputs, locktime = 0) =>
          node.rpc(
            'createpsbt',
            coins.map(({ outpoint }) => ({ txid: outpoint.slice(0, 64), vout: Number(outpoint.slice(65)) })),
            outputs.map(([address, sats]) => ({ [address]: btc(sats) })),
            locktime,
          ),
        importing: (psbt) => it.call('payment.import', { content: bytes(psbt) }),
      };
      await it.sync();
      if (amounts.length > 0) await it.fund(...amounts);
      return it;
    },
  });
}

export const recipientOf = ({ outputs }) => outputs.find(({ role }) => role === 'payment').address;

export function changeOf({ outputs, txid }) {
  const vout = outputs.findIndex(({ role }) => role === 'change');
  return { ...outputs[vout], outpoint: `${txid}:${vout}` };
}
