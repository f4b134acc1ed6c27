import { expect } from 'vitest';
import { parsePsbt } from '../../../main/bitcoin/psbt/parse';
import { psbtToBase64 } from '../../../main/bitcoin/psbt/serialize';
import { createApplication } from '../../../main/services/application';
import { keyExpression } from '../../../shared/policy';
import { PASSWORD } from '../../support/app';
import { cleanEnvironment, tempFolder } from '../../support/folders';
import { bytes } from '../payments/rig';

export const newKey = async (app, name) => keyExpression(await app.call('key.create', { name, scriptType: 'p2tr' }));

/** A 2-of-3 whose first two keys are the usual signers. */
export function createMusig(app, name, keys) {
  const cosigners = keys.map((key, at) => ({ key, name: ['Home', 'Bank', 'Office'][at] }));
  const policy = { template: 'musig', threshold: 2, usual: [0, 1] };
  return app.call('wallet.create', { name, scriptType: 'p2tr', cosigners, policy });
}

export async function fund(app, node, wallet, count = 1) {
  const payments = [];
  while (payments.length < count) payments.push([(await app.call('wallet.receive', { wallet })).address, 1_000_000]);
  await node.fundMany(payments);
  await node.mine();
  await app.call('chain.sync', { wallet });
}

export async function draft(app, node, wallet, { sats = 400_000, ...more } = {}) {
  const recipients = [{ to: await node.newAddress('bech32m'), sats }];
  return app.call('spend.create', { wallet, recipients, feeRateSatPerVb: 10, ...more });
}

export const add = (app, id, psbt) => app.call('payment.add', { id, content: bytes(psbt) });

/** Gives the size, the fee rate and the witnesses that the node saw. */
export async function mined(app, node, { id, walletId }) {
  const { txid } = await app.call('payment.broadcast', { id });
  const { vsize, fees } = await node.rpc('getmempoolentry', txid);
  const [block] = await node.mine();
  const { vin } = await node.rpc('getrawtransaction', txid, true, block);
  await app.call('chain.sync', { wallet: walletId });
  expect((await app.call('payment.show', { id })).outcome).toBe('paid');
  return { vsize, rate: (fees.base * 1e8) / vsize, witnessItems: vin.map(({ txinwitness }) => txinwitness.length) };
}

/** `change` gives each input's fields anew. Global fields go, as they do through a device that keeps only what it knows. */
export function edited(base64, change) {
  const psbt = parsePsbt(Buffer.from(base64, 'base64'));
  return psbtToBase64({ ...psbt, global: [], inputs: psbt.inputs.map(change) });
}

/** Another Quorate, restored from a backup. */
export async function restoredFrom(backup, env) {
  const host = { shell: 'cli', env: cleanEnvironment(env), confirm: async () => false };
  const restored = createApplication(host, { home: tempFolder(), network: 'regtest' });
  await restored.call('session.restore', { content: backup.bytes, password: PASSWORD });
  return restored;
}
