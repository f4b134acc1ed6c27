import { createContext, useContext } from 'react';
import type { SessionState } from '../../shared/api/session';
import { must } from '../../shared/errors';

export const SessionContext = createContext<SessionState | null>(null);

export function useSession(): SessionState {
  return must(useContext(SessionContext), 'a session');
}
