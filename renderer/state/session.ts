import { createContext, useContext } from 'react';
import type { SessionState } from '../../shared/api/session';
import { must } from '../../shared/errors';
import { clearToast } from '../components/toast';
import { forgetAnswers, queryClient } from './api';
import { forgetKept } from './kept';
import { navigate, place } from './navigation';

export const SessionContext = createContext<SessionState | null>(null);

export function useSession(): SessionState {
  return must(useContext(SessionContext), 'a session');
}

export function storeIdentity({ network, practice }: SessionState): string {
  return practice ? 'practice' : network;
}

/** Forgets the wallets as soon as the store locks or gives way to another, before anything is drawn again. */
export function followSession(): void {
  let last: SessionState | undefined;
  queryClient.getQueryCache().subscribe(({ type, query }) => {
    if (type !== 'updated' || query.queryKey[0] !== 'session.state') return;
    const before = last;
    last = query.state.data;
    if (!before || !last) return;
    const sameStore = storeIdentity(before) === storeIdentity(last);
    if (sameStore && before.store === last.store) return;
    forgetAnswers();
    forgetKept();
    clearToast();
    // Unlocking returns to the same screen, unless its route holds a file or a draft.
    const { route } = place.get();
    if (!sameStore || 'draft' in route || 'file' in route) navigate({ screen: 'home' });
  });
}
