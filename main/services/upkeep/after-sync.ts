import type { App } from '../context';

/** What other services have to do once a wallet's chain data is fresh, whether the user or the window asked for it. */
export async function afterSync(app: App, walletId: string): Promise<void> {
  await (await import('../payjoin/fallback')).settleFallbacks(app, walletId);
  if (app.host.shell !== 'cli') await (await import('./notices')).announce(app, walletId);
}
