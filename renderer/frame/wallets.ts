import { useState } from 'react';
import type { ResultOf } from '../../shared/api';
import type { WalletView } from '../../shared/api/wallets';
import { type Query, useApi } from '../state/api';
import type { Route } from '../state/navigation';

export type WalletName = Pick<WalletView, 'id' | 'name'>;

export interface Wallets {
  list: Query<ResultOf<'wallet.list'>>;
  /** Those that can be shown. Until the list has come, that is at most the first. */
  wallets: WalletView[];
  /** Those of which only the name is known yet. */
  coming: WalletName[];
}

/** Listing checks every descriptor, so after an unlock it waits until the first wallet has its balance. */
export function useWallets(asked: Route): Wallets {
  const [wantsAll, setWantsAll] = useState(false);
  const list = useApi('wallet.list', wantsAll ? {} : null);
  const opening = useApi('wallet.first', list.data ? null : {});
  const { first, others = [] } = opening.data ?? {};
  const shown =
    first && (asked.screen === 'home' || ('walletId' in asked && asked.walletId === first.id)) ? first : null;
  const balance = useApi('chain.balance', shown && { wallet: shown.id });
  if (!wantsAll && !opening.isPending && !(shown && balance.isPending)) setWantsAll(true);

  if (list.data) return { list, wallets: list.data.wallets, coming: [] };
  return shown
    ? { list, wallets: [shown], coming: others }
    : { list, wallets: [], coming: first ? [first, ...others] : [] };
}
