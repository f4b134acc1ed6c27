import type { Reader } from '../../store/records';
import type { App, Resource } from '../app';
import { buildLedger, type Coin, type Ledger } from './ledger';
import { type ChainSummary, readDigests, readSummary } from './records';

export type { Coin, WalletTransaction } from './ledger';

/** A wallet as of its last sync. */
export type ChainState = Ledger & Pick<ChainSummary, 'tip' | 'scan'>;

/** As Bitcoin Core's wallet counts it, one block more than consensus asks. */
const MATURE_AT = 101;

const ledgers: Resource<Map<string, { revision: string; ledger: Ledger }>> = {
  lifetime: 'unlocked',
  open: () => new Map(),
};

export function rememberLedger(app: App, walletId: string, revision: string, ledger: Ledger): void {
  app.use(ledgers).set(walletId, { revision, ledger });
}

/** From memory, unless the store's revision shows that this or another process has synced since. */
export async function readChainState(
  app: App,
  reader: Reader,
  walletId: string,
): Promise<ChainState & { revision: string }> {
  const { revision, tip, scan } = await readSummary(reader, walletId);
  const known = app.use(ledgers).get(walletId);
  const ledger = known?.revision === revision ? known.ledger : await buildLedger(await readDigests(reader, walletId));
  rememberLedger(app, walletId, revision, ledger);
  return { ...ledger, revision, tip, scan };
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
