import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Address, TextField } from '../../components';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { useSettled } from '../../state/settled';
import { openReview } from '../payments/status';
import { FeeDialog } from '../send/fee-dialog';

interface MoveOutProps {
  wallet: WalletView;
  pathIndex: number;
  /** The owners' reasons for freezing these must not hide them from an heir. */
  frozen: string[];
  onClose(): void;
}

export function MoveOutDialog({ wallet, pathIndex, frozen, onClose }: MoveOutProps): ReactElement {
  const [to, setTo] = useState('');
  const [tried, setTried] = useState(false);
  const text = useSettled(to.trim(), 300);
  const request = useApi('spend.readRequest', text && text === to.trim() ? { text } : null);
  const move = useTask(async (call, feeRateSatPerVb: number) => {
    if (frozen.length > 0) await call('coin.freeze', { wallet: wallet.id, coins: frozen, frozen: false });
    const recipients = [{ to: to.trim(), sats: 'max' as const }];
    return call('spend.create', { wallet: wallet.id, recipients, feeRateSatPerVb, pathIndex, label: t('Recovery') });
  }, openReview);
  return (
    <FeeDialog
      title={t('Move everything out')}
      description={t(
        'All that is open goes to one address, less the network’s fee. You see it once more, and sign, before anything is sent.',
      )}
      confirmLabel={t('Review it')}
      action={move}
      onSubmit={(rate) => (to.trim() ? void move.run(rate) : setTried(true))}
      onClose={onClose}
      lead={
        <TextField
          label={t('Your own Bitcoin address')}
          mono
          value={to}
          hint={
            request.data ? (
              <Address value={request.data.address} />
            ) : (
              t(
                'Copy it from “Receive” in a wallet or an exchange account in your own name. Never use one that someone sent you.',
              )
            )
          }
          error={tried && !to.trim() ? t('Enter the address to pay.') : request.error?.message}
          onChange={setTo}
        />
      }
    />
  );
}
