import type { Review } from '../../../shared/api/payments';
import { useApi } from '../../state/api';
import { isBlocked, isPending } from '../payments/status';

/** The payments that wait for a signature or for broadcast, newest first. */
export function useOpenPayments(walletId: string): Review[] {
  const payments = useApi('payment.list', { wallet: walletId }).data?.payments ?? [];
  return payments.filter((payment) => isPending(payment) && !isBlocked(payment));
}
