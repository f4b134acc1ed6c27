import type { Review } from '../../../shared/api/payments';
import { useApi } from '../../state/api';
import { isBlocked, isPending } from '../payments/status';

/** The payments that wait for a signature or for broadcast, newest first. */
export function useOpenPayments(walletId: string): Review[] {
  // Judging them reads the wallet's whole history, which the balance must not wait behind.
  const balance = useApi('chain.balance', { wallet: walletId });
  const payments = useApi('payment.list', balance.isPending ? null : { wallet: walletId }).data?.payments ?? [];
  return payments.filter((payment) => isPending(payment) && !isBlocked(payment));
}
