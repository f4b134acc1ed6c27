import { useApi } from '../../state/api';
import { needsAttention, type PaymentRowData, paymentsIn } from '../payments/status';

/** The payments that wait for the user's next step, newest first. */
export function useOpenPayments(walletId: string): PaymentRowData[] {
  // Judging them reads the wallet's whole history, which the balance must not wait behind.
  const balance = useApi('chain.balance', { wallet: walletId });
  const payments =
    useApi('payment.list', balance.isPending ? null : { wallet: walletId, unpaid: true }).data?.payments ?? [];
  return paymentsIn(payments).filter(({ lead }) => needsAttention(lead));
}
