/** The JSON documents that BIP-138 defines for a descriptor or a wallet policy. */
import { countOf, fieldOf, listOf, textOf } from '../text/json';
import { bip388Reader } from './bip388';
import { walletInText } from './descriptor';
import { severalWallets, type WalletReader } from './file';

function setsOf(json: unknown): unknown[] {
  const isOnePolicy = textOf(json, 'policy')?.includes('@') && listOf(json, 'keys').length > 0;
  return isOnePolicy ? [json] : listOf(json, 'descriptor_sets', 'policy_sets');
}

export const bip138Reader: WalletReader = {
  recognises: ({ json }) => setsOf(json).length > 0,
  read(source, network) {
    const [set, ...others] = setsOf(source.json);
    if (others.length > 0) throw severalWallets();
    const template = textOf(set, 'policy');
    const wallet = template
      ? bip388Reader.read({ ...source, json: { template, keys: fieldOf(set, 'keys') } }, network).wallet
      : walletInText([textOf(set, 'descriptor'), textOf(set, 'change_descriptor')].join('\n\n'), network);
    const time = countOf(set, 'birth_time');
    return { format: 'bip138', wallet, birthday: time && time <= Date.now() / 1000 ? { time } : null };
  },
};
