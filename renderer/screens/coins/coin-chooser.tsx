import { type ReactElement, useState } from 'react';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Dialog } from '../../components';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { CoinList, type Selection, SelectionTotal } from './coin-list';

interface CoinChooserProps {
  wallet: WalletView;
  chosen: string[];
  onChoose(outpoints: string[]): void;
  onClose(): void;
}

export function CoinChooser({ wallet, chosen, onChoose, onClose }: CoinChooserProps): ReactElement {
  const [changed, setChanged] = useState<Selection | null>(null);
  // Only the outpoints of an earlier choice are known, so their amounts are looked up.
  const coins = useApi('coin.list', chosen.length > 0 && !changed ? { wallet: wallet.id } : null).data?.coins;
  const earlier = new Set(chosen);
  const selection =
    changed ??
    new Map(coins?.filter(({ outpoint }) => earlier.has(outpoint)).map((coin) => [coin.outpoint, coin.sats]));

  const footer = (
    <div className="row gap-2 grow">
      <SelectionTotal selection={selection} />
      <Button onClick={onClose}>{t('Cancel')}</Button>
      <Button
        variant="primary"
        onClick={() => {
          if (changed) onChoose([...changed.keys()]);
          onClose();
        }}
      >
        {t('Use these coins')}
      </Button>
    </div>
  );
  return (
    <Dialog
      title={t('Choose coins')}
      description={t('Coins that are spent together are seen by all to have one owner.')}
      size="wide"
      footer={footer}
      onClose={onClose}
    >
      <CoinList walletId={wallet.id} selection={selection} onSelect={setChanged} />
    </Dialog>
  );
}
