import { keyExpression } from '../../../shared/policy';
import { coreCosigner } from '../../support/core-cosigner';

export const bytes = (text) => new TextEncoder().encode(text);
export const text = ({ bytes: content }) => new TextDecoder().decode(content).trim();
export const codesOf = ({ findings }) => findings.map(({ code }) => code);

let made = 0;

/** A wallet of Core cosigners, and any software keys, with `coins` confirmed. */
export async function fundedWallet(
  app,
  node,
  { scriptType = 'p2wsh', policy, cores = 3, keys = [], coins = [1_000_000] } = {},
) {
  const wallet = `wallet ${++made}`;
  const cosigners = [];
  for (let count = 0; count < cores; count++) cosigners.push(await coreCosigner(node));
  const software = [];
  for (const name of keys) {
    const account = await app.call('key.create', { name, scriptType });
    software.push({ key: keyExpression(account) });
  }
  const view = await app.call('wallet.create', {
    name: wallet,
    scriptType,
    cosigners: [...cosigners, ...software].map(({ key }) => ({ key })),
    policy: policy ?? { template: 'multisig', threshold: 2 },
  });
  for (const cosigner of cosigners) await cosigner.join(view.descriptor);
  const addresses = [];
  for (const _ of coins) addresses.push((await app.call('wallet.receive', { wallet })).address);
  if (coins.length > 0) await node.fundMany(addresses.map((address, at) => [address, coins[at]]));
  const sync = () => app.call('chain.sync', { wallet });
  await node.mine();
  await sync();

  return {
    wallet,
    view,
    cosigners,
    addresses,
    sync,
    async pay(sats, more = {}) {
      const recipients = [{ to: await node.newAddress(), sats }];
      return app.call('spend.create', { wallet, recipients, feeRateSatPerVb: 5, ...more });
    },
    /** Each signs the same export, as cosigners do who work in parallel. */
    async sign(id, ...signers) {
      const psbt = text(await app.call('payment.export', { id, format: 'base64' }));
      for (const at of signers) await app.call('payment.add', { id, content: bytes(await cosigners[at].sign(psbt)) });
      return app.call('payment.show', { id });
    },
  };
}
