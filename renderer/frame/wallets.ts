import { useEffect, useState } from 'react';
import type { ResultOf } from '../../shared/api';
import type { WalletView } from '../../shared/api/wallets';
import { type Query, useApi } from '../state/api';
import type { Route } from '../state/navigation';

export type WalletName = Pick<WalletView, 'id' | 'name'>;

/** About as many as the sidebar shows unscrolled. Drawing more would only hold up the balance. */
const NAMES_IN_VIEW = 12;
/** Lets the first screen's other calls go ahead of the list. */
const FIRST_SCREEN_MS = 100;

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
  const first = opening.data?.first;
  const others = opening.data?.others.slice(0, NAMES_IN_VIEW) ?? [];
  const shown =
    first && (asked.screen === 'home' || ('walletId' in asked && asked.walletId === first.id)) ? first : null;
  const balance = useApi('chain.balance', shown && { wallet: shown.id });
  const ready = !opening.isPending && !(shown && balance.isPending);
  const waitMs = shown && others.length > 0 ? FIRST_SCREEN_MS : 0;
  useEffect(() => {
    const timer = ready ? setTimeout(() => setWantsAll(true), waitMs) : undefined;
    return () => clearTimeout(timer);
  }, [ready, waitMs]);

  if (list.data) return { list, wallets: list.data.wallets, coming: [] };
  return shown
    ? { list, wallets: [shown], coming: others }
    : { list, wallets: [], coming: first ? [first, ...others] : [] };
}
