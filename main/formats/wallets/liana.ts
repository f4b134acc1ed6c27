/** Liana's wallet backup. Its plain descriptor export needs no reader of its own. */
import { countOf, fieldOf, listOf, textOf } from '../text/json';
import { walletInText } from './descriptor';
import { severalWallets, type WalletReader } from './file';

export const lianaReader: WalletReader = {
  recognises: ({ json }) => textOf(listOf(json, 'accounts')[0], 'descriptor') !== null,
  read({ json }, network) {
    const [account, ...others] = listOf(json, 'accounts');
    if (others.length > 0) throw severalWallets();
    const wallet = walletInText(textOf(account, 'descriptor') ?? '', network);
    const aliases = fieldOf(account, 'keys');
    const time = countOf(account, 'timestamp');
    // Liana keeps the last index that it handed out.
    const after = (field: string): number => (countOf(account, field) ?? -1) + 1;
    return {
      format: 'liana',
      wallet,
      name: textOf(json, 'alias', 'name'),
      cosigners: wallet.keys.map(({ xpub, fingerprint }) => ({
        xpub,
        name: textOf(fieldOf(aliases, fingerprint), 'alias'),
        device: null,
      })),
      birthday: time && time <= Date.now() / 1000 ? { time } : null,
      nextIndex: { receive: after('receive_index'), change: after('change_index') },
    };
  },
};
