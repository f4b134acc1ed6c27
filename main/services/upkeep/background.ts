import { pause } from '../../chain/task';
import type { App, Resource } from '../context';
import { refreshProxyNote } from '../node/settings';
import { listLinks } from '../remote/records';
import { comesToRest, isPaused } from '../sync/runs';
import { syncUnasked } from '../sync/sync';
import { listWalletRecords } from '../wallets/record';
import { afterSync } from './after-sync';

/** Lets the window draw its first screen, from the store, before the node is asked. */
const FIRST_DELAY_MS = 300;

async function syncEach(app: App, signal: AbortSignal): Promise<void> {
  for (const record of await app.store.read(listWalletRecords)) {
    if (signal.aborted || !(await comesToRest(app, record.id)) || isPaused(app, record.id) || signal.aborted) continue;
    syncUnasked(app, record.id, { polling: true })
      .then(() => (signal.aborted ? undefined : afterSync(app, record.id)))
      .catch((error: unknown) => app.log.note('syncing failed', error));
    // One wallet's long scan does not hold up the others.
    await comesToRest(app, record.id);
  }
}

async function poll(app: App, signal: AbortSignal): Promise<void> {
  const intervalMs = app.network === 'regtest' ? 1_500 : 8_000;
  for (let waitMs = FIRST_DELAY_MS; !signal.aborted; waitMs = intervalMs) {
    try {
      await pause(waitMs, signal);
      await syncEach(app, signal);
    } catch (error) {
      if (!signal.aborted) app.log.note('syncing failed', error);
    }
  }
}

/** Relays push what arrives over connections that stay open, so a pass with nothing to send makes no traffic. */
async function tendPeers(app: App, signal: AbortSignal): Promise<void> {
  let hasPeers = false;
  let tookMs = 0;
  while (!signal.aborted) {
    try {
      // A pass over a large wallet takes a while, and must leave most of the time to the user.
      await pause(Math.max(app.network === 'regtest' ? 1_000 : 4_000, Math.min(5 * tookMs, 20_000)), signal);
      const started = performance.now();
      // One more pass after the last peer has gone closes its connections.
      const hadPeers = hasPeers;
      hasPeers = (await app.store.read(listLinks)).length > 0;
      if (hasPeers || hadPeers) await (await import('../remote/sync')).syncPeers(app, false, signal);
      tookMs = performance.now() - started;
    } catch (error) {
      if (!signal.aborted) app.log.note('exchanging messages failed', error);
    }
  }
}

/** Keeps every wallet synced, and every remote cosigner told, while a window is unlocked. */
export const backgroundSync: Resource<AbortController> = {
  lifetime: 'unlocked',
  open(app) {
    const stop = new AbortController();
    refreshProxyNote(app).catch((error: unknown) => app.log.note('noting the proxy failed', error));
    void poll(app, stop.signal);
    void tendPeers(app, stop.signal);
    return stop;
  },
  close: (stop) => stop.abort(),
};
