/** The node, and the wallets that the rows share. Each is made when it is first asked for. */
import { equal } from 'node:assert/strict';
import { btc, startBitcoind } from '../support/bitcoind';
import { coreCosigner } from '../support/core-cosigner';
import { withTestKeys } from '../support/keys';
import { coreWallet, receiveEach } from './chain';
import { seededSats, sum, timed } from './measure';
import { copyOf, fileOf, withServed } from './product';

export const LARGE = 10_000;
export const WALLET = 'Treasury';

function remembered(make) {
  const made = new Map();
  return (size = undefined) => {
    if (!made.has(size)) made.set(size, make(size));
    return made.get(size);
  };
}

/** Imports a wallet into a new store, and times its first sync. */
export function firstSync(env, descriptor: string) {
  return withServed({ env }, async (call, home) => {
    await call('wallet.import', { name: WALLET, content: new TextEncoder().encode(descriptor) });
    return { ...(await timed(() => call('chain.sync', { wallet: WALLET }))), home };
  });
}

/** A 2-of-3 with `size` transactions, each of which left one coin on an address of its own. */
async function fundedWallet(node, size: number) {
  const descriptor = withTestKeys('wsh(sortedmulti(2,@0,@1,@2))', { account: size });
  const amounts = seededSats('coins', size, 10_000, 10_000_000);
  // Until more of its coins mature, the miner has only 500 BTC.
  if (size > LARGE) await node.mine(100);
  if (size > 0) await receiveEach(node, descriptor, amounts);
  const synced = await firstSync(node.env, descriptor);
  equal(synced.value.confirmedSats, sum(amounts));
  return {
    descriptor,
    sats: sum(amounts),
    coldSyncMs: synced.ms,
    core: remembered(() => timed(() => coreWallet(node, `core-${size}`, descriptor, size))),
    newHome: () => copyOf(synced.home),
  };
}

/** A 2-of-3 of Core's wallets, and two that can sign for it. */
export async function cosignedWallet(node) {
  const cosigners = [await coreCosigner(node), await coreCosigner(node), await coreCosigner(node)];
  const descriptor = `wsh(sortedmulti(2,${cosigners.map(({ key }) => `${key}/<0;1>/*`)}))`;
  const signers = cosigners.slice(0, 2);
  for (const signer of signers) await signer.join(descriptor);
  return { descriptor, signers };
}

/** Gives, for any number of inputs, a PSBT that Core made and two of its wallets signed. */
async function signedSpends(node, mostInputs: number) {
  const { descriptor, signers } = await cosignedWallet(node);
  const coins = await receiveEach(node, descriptor, new Array(mostInputs).fill(100_000));
  const walletFile = fileOf(descriptor);
  return remembered(async (inputs: number) => {
    const outputs = [{ [await node.newAddress()]: btc(inputs * 99_000) }];
    const bare = await node.rpc('createpsbt', coins.slice(0, inputs), outputs);
    const { psbt: original } = await signers[0].rpc('walletprocesspsbt', { psbt: bare, sign: false, finalize: false });
    const signed = await Promise.all(signers.map((signer) => signer.sign(original)));
    return { signed, args: ['combine', '--wallet', walletFile, ...[original, ...signed].map(fileOf)] };
  });
}

export async function openStage() {
  const node = await startBitcoind();
  const spends = remembered(() => signedSpends(node, 1000));
  return {
    node,
    wallet: remembered((size: number) => fundedWallet(node, size)),
    spend: async (inputs: number) => (await spends())(inputs),
  };
}
