export const NETWORKS = ['mainnet', 'testnet', 'testnet4', 'signet', 'regtest'] as const;
export type Network = (typeof NETWORKS)[number];

export interface NetworkFacts {
  title: string;
  /** The name in Bitcoin Core's `getblockchaininfo` and `-chain`. */
  coreChain: string;
  /** The subfolder of Bitcoin Core's data folder. */
  coreFolder: string;
  rpcPort: number;
  /** BIP-44 coin type. */
  coinType: 0 | 1;
  /** Address prefixes, in the shape that @scure/btc-signer takes. */
  address: { bech32: string; pubKeyHash: number; scriptHash: number; wif: number };
}

const MAIN = { bech32: 'bc', pubKeyHash: 0x00, scriptHash: 0x05, wif: 0x80 };
const TEST = { bech32: 'tb', pubKeyHash: 0x6f, scriptHash: 0xc4, wif: 0xef };

function testNetwork(title: string, coreChain: string, coreFolder: string, rpcPort: number): NetworkFacts {
  return { title, coreChain, coreFolder, rpcPort, coinType: 1, address: TEST };
}

export const NETWORK_FACTS: Record<Network, NetworkFacts> = {
  mainnet: { title: 'Mainnet', coreChain: 'main', coreFolder: '', rpcPort: 8332, coinType: 0, address: MAIN },
  testnet: testNetwork('Testnet', 'test', 'testnet3', 18332),
  testnet4: testNetwork('Testnet4', 'testnet4', 'testnet4', 48332),
  signet: testNetwork('Signet', 'signet', 'signet', 38332),
  regtest: { ...testNetwork('Regtest', 'regtest', 'regtest', 18443), address: { ...TEST, bech32: 'bcrt' } },
};
