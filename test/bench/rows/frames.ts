import { equal } from 'node:assert/strict';
import { withTestKeys } from '../../support/keys';
import { withServed } from '../product';
import { MULTISIG } from './derive';

const INPUTS = [1, 5, 20];
const UR = [3, 7, 22];
const READERS = [
  { title: 'UR, no device named', format: 'ur', most: UR },
  { title: 'UR, SeedSigner or Krux', format: 'ur', device: 'seedsigner', most: UR },
  { title: 'UR, Jade', format: 'ur', device: 'jade', most: UR },
  { title: 'UR, Passport', format: 'ur', device: 'passport', most: UR },
  { title: 'UR, Keystone', format: 'ur', device: 'keystone', most: UR },
  { title: 'BBQr, Coldcard Q', format: 'bbqr', device: 'coldcard-q', most: [2, 3, 6] },
  { title: 'Specter DIY', format: 'specter', device: 'specter-diy' },
];

/** A 2-of-3 payment with change. Each coin came in a payment of its own from the node's wallet. */
export function frames({ node }) {
  return withServed({ env: node.env }, async (call) => {
    const content = new TextEncoder().encode(withTestKeys(MULTISIG, { account: 77 }));
    const { id: wallet } = await call('wallet.import', { name: 'Frames', content });
    for (let paid = 0; paid < Math.max(...INPUTS); paid++) {
      await node.fund((await call('wallet.receive', { wallet })).address, 1_000_000);
      await node.mine();
    }
    await call('chain.sync', { wallet });
    const rows = [];
    for (const [at, inputs] of INPUTS.entries()) {
      const recipients = [{ to: await node.newAddress(), sats: inputs * 1_000_000 - 500_000 }];
      const { id, inputs: spent } = await call('spend.create', { wallet, recipients, feeRateSatPerVb: 2 });
      equal(spent.length, inputs);
      for (const { title, format, device, most } of READERS) {
        const { bytes } = await call('payment.export', { id, format, device });
        const ours = Buffer.from(bytes).toString().trim().split('\n').length;
        rows.push({ work: `${title}, ${inputs} in`, unit: 'frames', ours, target: most && most[at] + 1 });
      }
      await call('payment.delete', { id });
    }
    return rows;
  });
}
