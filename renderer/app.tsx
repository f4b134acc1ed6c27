import type { ReactElement } from 'react';
import { Loaded, Toasts } from './components';
import { useApi } from './state/api';

export function App(): ReactElement {
  const session = useApi('session.state', {});
  return (
    <main>
      <Loaded query={session}>{(state) => <h1>Quorate {state.version}</h1>}</Loaded>
      <Toasts />
    </main>
  );
}
