import type { ReactNode } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { isDelayed } from '../../../shared/policy-words';
import { Badge } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';

/** Beside a wallet's name: its money must move soon, or it is no longer the one to use. */
export function WalletMark({ wallet }: { wallet: WalletView }): ReactNode {
  const locked = wallet.paths.some(isDelayed);
  const balance = useApi('chain.balance', locked || wallet.replaced ? { wallet: wallet.id } : null).data;
  // Finding what is due reads the wallet's whole history, which the balance must not wait behind.
  const due = useApi('coin.due', locked && balance ? { wallet: wallet.id } : null).data;
  const funded = balance && balance.confirmedSats + balance.unconfirmedSats > 0;
  if (wallet.replaced) return funded ? <Badge tone="warn">{t('Move')}</Badge> : <Badge>{t('Old')}</Badge>;
  return due && due.count > 0 && <Badge tone="warn">{t('Due')}</Badge>;
}
