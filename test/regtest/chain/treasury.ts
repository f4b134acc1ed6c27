import { btc, toSats } from '../../support/bitcoind';
import { coreCosigner } from '../../support/core-cosigner';

/** A new wallet whose key is in a Core wallet, which spends from it behind Quorate's back. */
export async function newTreasury(node) {
  const [signer, absent] = [await coreCosigner(node), await coreCosigner(node)];
  const descriptor = `wsh(sortedmulti(1,${signer.key}/<0;1>/*,${absent.key}/<0;1>/*))`;
  const branchAt = (branch) => node.withChecksum(descriptor.replaceAll('<0;1>', branch));
  const addressAt = async (branch, index) =>
    (await node.rpc('deriveaddresses', await branchAt(branch), [index, index]))[0];
  let joined;

  /** Spends coins, as `coin.list` gives them. What is not paid out is the fee. */
  async function sign(coins, payments: [address: string, sats: number][]) {
    joined ??= signer.join(descriptor).catch((error) => {
      // On a pruned node the key is imported, though the scan that comes with that fails.
      if (!/Rescan failed/.test(error.message)) throw error;
    });
    await joined;
    const inputs = coins.map(({ outpoint }) => ({ txid: outpoint.slice(0, 64), vout: Number(outpoint.slice(65)) }));
    const psbt = await node.rpc(
      'createpsbt',
      inputs,
      payments.map(([address, sats]) => ({ [address]: btc(sats) })),
    );
    const { hex } = await node.rpc('finalizepsbt', await signer.sign(await node.rpc('utxoupdatepsbt', psbt)));
    return hex;
  }

  return {
    descriptor,
    receive: (index: number) => addressAt('0', index),
    change: (index: number) => addressAt('1', index),
    /** Gives the wallet's id. */
    async importInto(quorate, since?: string) {
      const name = signer.fingerprint;
      return (await quorate.call('wallet.import', { name, content: Buffer.from(descriptor), since })).id;
    },
    sign,
    spend: async (coins, payments) => node.rpc('sendrawtransaction', await sign(coins, payments)),
    /** Confirmed money by the node's set of unspent outputs, with no wallet involved. */
    async unspentSats() {
      const targets = [await branchAt('0'), await branchAt('1')].map((desc) => ({ desc, range: 50 }));
      return toSats((await node.rpc('scantxoutset', 'start', targets)).total_amount);
    },
  };
}

export async function watchWallets(node): Promise<string[]> {
  return (await node.rpc('listwallets')).filter((name) => name.startsWith('quorate-'));
}

/** The calls that these tests make about one wallet. */
export function viewOf(quorate, wallet) {
  return {
    sync: (call?) => quorate.call('chain.sync', { wallet }, call),
    balance: () => quorate.call('chain.balance', { wallet }),
    coins: async () => (await quorate.call('coin.list', { wallet, sort: 'amount' })).coins,
    history: async (query = {}) => (await quorate.call('chain.history', { wallet, ...query })).transactions,
  };
}
