import { HelpHost } from './screens/help/help-host';
import './frame/frame.css';
import type { ReactElement } from 'react';
import type { SessionState } from '../shared/api/session';
import { Loaded, Toasts } from './components';
import { CrashGuard } from './frame/crash-guard';
import { Frame } from './frame/frame';
import { NetworkStrip } from './frame/network-strip';
import { PracticeBar } from './screens/practice/practice-bar';
import { PracticeStarter, usePracticeStart } from './screens/practice/start-practice';
import { WelcomeScreen } from './screens/welcome/welcome-screen';
import { useApi } from './state/api';
import { SessionContext, storeIdentity } from './state/session';

function Session({ state }: { state: SessionState }): ReactElement {
  const { starting } = usePracticeStart();
  const unlocked = state.store === 'unlocked';
  if (state.practice && starting)
    return (
      <SessionContext value={state}>
        <NetworkStrip />
      </SessionContext>
    );
  return (
    <SessionContext value={state}>
      {state.practice && unlocked ? <PracticeBar /> : <NetworkStrip />}
      {unlocked ? <Frame /> : <WelcomeScreen />}
    </SessionContext>
  );
}

export function App(): ReactElement {
  const session = useApi('session.state', {});
  return (
    <div className="app">
      <CrashGuard>
        <PracticeStarter>
          <Loaded query={session}>{(state) => <Session key={storeIdentity(state)} state={state} />}</Loaded>
        </PracticeStarter>
      </CrashGuard>
      <HelpHost />
      <Toasts />
    </div>
  );
}
