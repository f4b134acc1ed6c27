import './frame/frame.css';
import type { ReactElement } from 'react';
import { Loaded, Toasts } from './components';
import { CrashGuard } from './frame/crash-guard';
import { Frame } from './frame/frame';
import { NetworkStrip } from './frame/network-strip';
import { PracticeBar } from './screens/practice/practice-bar';
import { WelcomeScreen } from './screens/welcome/welcome-screen';
import { useApi } from './state/api';
import { SessionContext, storeIdentity } from './state/session';

export function App(): ReactElement {
  const session = useApi('session.state', {});
  return (
    <div className="app">
      <CrashGuard>
        <Loaded query={session}>
          {(state) => (
            <SessionContext key={storeIdentity(state)} value={state}>
              {state.practice && state.store === 'unlocked' ? <PracticeBar /> : <NetworkStrip />}
              {state.store === 'unlocked' ? <Frame /> : <WelcomeScreen />}
            </SessionContext>
          )}
        </Loaded>
      </CrashGuard>
      <Toasts />
    </div>
  );
}
