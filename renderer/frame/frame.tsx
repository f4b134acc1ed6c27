import { type ReactElement, useEffect } from 'react';
import { bridge } from '../bridge';
import { Loaded } from '../components';
import { DisputeAlert } from '../screens/cosigners/dispute-alert';
import { ImportHost, openImport } from '../screens/import/import-host';
import { PracticeGuide } from '../screens/practice/practice-guide';
import { PayjoinAlert } from '../screens/receive/payjoin-alert';
import { navigate, place } from '../state/navigation';
import { useSession } from '../state/session';
import { useShared } from '../state/value';
import { CrashGuard } from './crash-guard';
import { followNotices } from './notices';
import { usePresence } from './presence';
import { CurrentScreen, resolveRoute } from './router';
import { Sidebar } from './sidebar';
import { useWallets } from './wallets';

function followNativeMenu(): () => void {
  return bridge.subscribe((event) => {
    if (event.type !== 'menu' || event.action === 'help') return;
    if (event.action === 'import') openImport();
    else navigate({ screen: event.action === 'settings' ? 'settings' : 'add-wallet' });
  });
}

/** The unlocked window. */
export function Frame(): ReactElement {
  const { practice } = useSession();
  const { route: asked, visit } = useShared(place);
  const { list, wallets, coming } = useWallets(asked);
  const route = resolveRoute(asked, wallets);
  const wallet = wallets.find(({ id }) => 'walletId' in route && id === route.walletId);
  usePresence();
  useEffect(followNativeMenu, []);
  useEffect(followNotices, []);

  return (
    <div className="frame">
      <Sidebar wallets={wallets} coming={coming} current={wallet} route={route} />
      <div className="stage">
        {!list.isPending && <PayjoinAlert />}
        {wallet && <DisputeAlert key={wallet.id} wallet={wallet} />}
        <main key={`${visit} ${route.screen} ${wallet?.id}`} className="scrolls">
          <CrashGuard>
            {!list.error && (list.data || wallet) ? (
              <CurrentScreen route={route} wallet={wallet} />
            ) : (
              <Loaded query={list}>{() => null}</Loaded>
            )}
          </CrashGuard>
        </main>
        {practice && <PracticeGuide wallet={wallet ?? wallets[0]} route={route} />}
      </div>
      {list.data && <ImportHost wallets={wallets} current={wallet} />}
    </div>
  );
}
