import { startApp } from '../../support/app';
import { coreCosigner } from '../../support/core-cosigner';

export const ESTATE = (delayBlocks) => ({
  template: 'stages',
  stages: [
    { threshold: 2, cosigners: [0, 1] },
    { threshold: 1, cosigners: [2], delayBlocks },
  ],
});

/** A wallet of three Core cosigners, named Mum, Dad and Child, in a store of its own. */
export async function household(node, { policy = { template: 'multisig', threshold: 2 }, scriptType, shell } = {}) {
  const app = await startApp({ env: node.env, shell });
  const keys = [await coreCosigner(node), await coreCosigner(node), await coreCosigner(node)];
  const cosigners = keys.map(({ key }, at) => ({ key, name: ['Mum', 'Dad', 'Child'][at] }));
  const view = await app.call('wallet.create', { name: 'Family', cosigners, policy, scriptType });
  for (const key of keys) await key.join(view.descriptor);
  const wallet = view.id;
  const sync = () => app.call('chain.sync', { wallet });
  return {
    app,
    keys,
    view,
    wallet,
    sync,
    async receive(sats, label) {
      const { address } = await app.call('wallet.receive', { wallet, label });
      return { address, txid: await node.fund(address, sats) };
    },
    async send({ id, psbt }, signers = keys.slice(0, 2)) {
      for (const signer of signers)
        await app.call('payment.add', { id, content: Buffer.from(await signer.sign(psbt)) });
      const { findings } = await app.call('payment.show', { id });
      await app.call('payment.acknowledge', { id, codes: findings.map(({ code }) => code) });
      return (await app.call('payment.broadcast', { id })).txid;
    },
  };
}

export const codes = ({ findings }) => findings.map(({ code }) => code);
