import { useEffect } from 'react';
import { call } from '../state/api';

const REPORT_EVERY_MS = 15_000;
const SIGNS_OF_LIFE = ['pointerdown', 'pointermove', 'keydown', 'wheel'];

/** Tells main that a person is at the window, which puts off the idle lock. */
export function usePresence(): void {
  useEffect(() => {
    let reportedAt = 0;
    const report = (): void => {
      if (Date.now() - reportedAt < REPORT_EVERY_MS) return;
      reportedAt = Date.now();
      // It fails when the store has just locked, and `call` then brings up the unlock screen.
      call('session.touch', {}).catch(console.warn);
    };
    for (const name of SIGNS_OF_LIFE) addEventListener(name, report, { passive: true, capture: true });
    return () => {
      for (const name of SIGNS_OF_LIFE) removeEventListener(name, report, { capture: true });
    };
  }, []);
}
