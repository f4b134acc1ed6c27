import type { Reader } from '../../store/records';
import type { App, Resource } from '../context';
import { buildHoldings, type Coin, type Holdings } from './holdings';
import { type ChainSummary, readDigests, readSummary } from './records';

export type { Coin, WalletTransaction } from './holdings';

/** A wallet as of its last sync. */
export type ChainState = Holdings & Pick<ChainSummary, 'tip' | 'scan'>;

/** As Bitcoin Core's wallet counts it, one block more than consensus asks. */
const MATURE_AT = 101;

const cachedHoldings: Resource<Map<string, { revision: string; holdings: Holdings }>> = {
  lifetime: 'unlocked',
  open: () => new Map(),
};

export function rememberHoldings(app: App, walletId: string, revision: string, holdings: Holdings): void {
  app.use(cachedHoldings).set(walletId, { revision, holdings });
}

/** From memory, unless the store's revision shows that this or another process has synced since. */
export async function readChainState(
  app: App,
  reader: Reader,
  walletId: string,
): Promise<ChainState & { revision: string }> {
  const { revision, tip, scan } = await readSummary(reader, walletId);
  const known = app.use(cachedHoldings).get(walletId);
  const holdings =
    known?.revision === revision ? known.holdings : await buildHoldings(await readDigests(reader, walletId));
  rememberHoldings(app, walletId, revision, holdings);
  return { ...holdings, revision, tip, scan };
}

export function chainState(app: App, walletId: string): Promise<ChainState & { revision: string }> {
  return app.store.read((reader) => readChainState(app, reader, walletId));
}

export function confirmationsOf({ tip }: Pick<ChainState, 'tip'>, height: number | null): number {
  return height === null || !tip ? 0 : Math.max(1, tip.height - height + 1);
}

export function isImmature(state: Pick<ChainState, 'tip'>, coin: Pick<Coin, 'coinbase' | 'height'>): boolean {
  return coin.coinbase && confirmationsOf(state, coin.height) < MATURE_AT;
}
