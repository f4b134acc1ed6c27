import type { Opening } from '../../../shared/api/coins';
import type { WalletView } from '../../../shared/api/wallets';
import { describeBlocks, isDelayed } from '../../../shared/policy-words';
import { said, t } from '../../language';
import { useApi } from '../../state/api';
import { formatDate } from '../../state/dates';

/** The first time that a path with a lock opens for any coin. */
export function useNextOpening(wallet: WalletView): Opening | undefined {
  const locked = new Set(wallet.paths.filter(isDelayed).map(({ index }) => index));
  const openings = useApi('coin.openings', locked.size > 0 ? { wallet: wallet.id } : null).data?.openings;
  return openings?.find(({ pathIndex }) => locked.has(pathIndex));
}

/** A countdown and its date. */
export function opensWords({ inBlocks, opensAt }: Pick<Opening, 'inBlocks' | 'opensAt'>): string {
  const wait = said(describeBlocks(inBlocks));
  const date = formatDate(opensAt);
  return t('in {wait}, around {date}', { wait, date });
}
