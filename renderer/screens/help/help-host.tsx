import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import { bridge } from '../../bridge';
import { sharedValue, useShared } from '../../state/value';

const Manual = lazy(() => import('./manual'));
const shown = sharedValue(false);

export function openManual(): void {
  shown.set(true);
}

/** Over whatever is on the screen, locked or not, so that nothing typed is lost. */
export function HelpHost(): ReactNode {
  useEffect(() => bridge.subscribe((event) => event.type === 'menu' && event.action === 'help' && openManual()), []);
  return (
    useShared(shown) && (
      <Suspense>
        <Manual onClose={() => shown.set(false)} />
      </Suspense>
    )
  );
}
