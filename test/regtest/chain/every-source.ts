import { startApp } from '../../support/app';
import { startBitcoind } from '../../support/bitcoind';
import { indexChain, startElectrum } from '../../support/electrum-server';
import { ELECTRUMX, startElectrumX } from '../../support/electrumx';
import { startRelay } from '../node/servers';

/** One real node, seen through each kind of source. `apps()` gives a new Quorate for each, by the source's name. */
export async function startEverySource() {
  const node = await startBitcoind({ args: ['-blockfilterindex', '-txindex'] });
  // The tests need the node's wallets, so a relay hides them.
  const walletless = await startRelay(node.port);
  walletless.fault = ({ asks, answer }) =>
    asks('listwallets') && answer('[{"result":null,"error":{"code":-32601,"message":"Method not found"}}]');
  const index = indexChain(node);
  const servers = {
    'Electrum 1.4': await startElectrum(node, { protocol: '1.4', index }),
    'Electrum 1.6': await startElectrum(node, { index }),
    ...(ELECTRUMX && { ElectrumX: await startElectrumX(node, { COST_SOFT_LIMIT: '0', COST_HARD_LIMIT: '0' }) }),
  };
  const envs = {
    "Core's wallet": node.env,
    "Core's filters": { ...node.env, BITCOIN_RPC_PORT: String(walletless.port) },
    ...Object.fromEntries(Object.entries(servers).map(([name, { env }]) => [name, env])),
  };
  const started = [];
  return {
    node,
    walletless,
    settle: async () => servers.ElectrumX?.settle(),
    async apps() {
      const apps = await Promise.all(Object.entries(envs).map(async ([name, env]) => [name, await startApp({ env })]));
      started.push(...apps.map(([, app]) => app));
      return apps;
    },
    async close() {
      await Promise.all([...started, walletless, ...Object.values(servers)].map((each) => each.close()));
      await node.close();
    },
  };
}
