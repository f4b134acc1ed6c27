import { ArrowUpRight, Info, Merge, Send, Snowflake, Sun, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { CoinView } from '../../../shared/api/coins';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Callout, ErrorNote, IconButton, Menu, type MenuItem, Screen } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { openReview } from '../payments/status';
import { FeeDialog } from '../send/fee-dialog';
import { ownersPath } from '../send/options';
import { CoinDetails } from './coin-details';
import { CoinList, type Selection, SelectionTotal } from './coin-list';
import { RefreshDialog } from './refresh';

const NONE: Selection = new Map();

export function CoinsScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const walletId = wallet.id;
  const [selection, setSelection] = useState(NONE);
  const [asking, setAsking] = useState<'consolidate' | 'refresh' | null>(null);
  const [detailed, setDetailed] = useState<CoinView | null>(null);
  const coinCount = useApi('coin.list', { wallet: walletId, limit: 1 }).data?.total ?? 0;
  const due = useApi('coin.due', { wallet: walletId }).data;
  const freeze = useAction('coin.freeze');
  const setLabel = useAction('label.set');
  const consolidate = useAction('spend.consolidate', openReview);

  const coins = selection.size > 0 ? [...selection.keys()] : undefined;
  const alone = (coins?.length ?? coinCount) < 2;
  const which = coins ? t('what you chose') : t('all coins that are free to spend');
  const send = (sweep: boolean): void => navigate({ screen: 'send', walletId, draft: { coins, sweep } });
  const freezing = (outpoints: string[], frozen: boolean): MenuItem => ({
    label: frozen ? t('Freeze') : t('Unfreeze'),
    icon: frozen ? Snowflake : Sun,
    onSelect: () => void freeze.run({ wallet: walletId, coins: outpoints, frozen }),
  });

  function menuFor(coin: CoinView): MenuItem[] {
    const id = coin.heldBy;
    const payment =
      id === null
        ? []
        : [{ label: t('Open its payment'), icon: ArrowUpRight, onSelect: () => openReview({ walletId, id }) }];
    return [
      { label: t('Details'), icon: Info, onSelect: () => setDetailed(coin) },
      freezing([coin.outpoint], !coin.frozen),
      ...payment,
    ];
  }

  const actions = coinCount > 0 && (
    <>
      <Button icon={Merge} disabled={alone} onClick={() => setAsking('consolidate')}>
        {t('Consolidate')}
      </Button>
      <Button icon={ArrowUpRight} onClick={() => send(true)}>
        {t('Sweep to an address')}
      </Button>
    </>
  );
  return (
    <Screen
      title={t('Coins')}
      description={t('The pieces that make up the balance.')}
      terms={['coin', 'change']}
      actions={actions}
    >
      {due && due.count > 0 && (
        <Callout
          tone="warn"
          title={t('Recovery is open or opens soon for {count, plural, one {# coin} other {# coins}}', {
            count: due.count,
          })}
          actions={
            <Button onClick={() => setAsking('refresh')}>
              {due.count === 1 ? t('Refresh it') : t('Refresh them')}
            </Button>
          }
        >
          {t('Once it is open, the recovery keys can spend. Moving a coin within the wallet starts its delay again.')}
        </Callout>
      )}
      <ErrorNote error={freeze.error ?? setLabel.error} />
      {coins && (
        <div className="quote-bar coin-bar">
          <div className="card row gap-2">
            <SelectionTotal selection={selection} />
            <Menu
              label={t('More for the chosen coins')}
              text={t('More')}
              items={[
                freezing(coins, true),
                freezing(coins, false),
                { label: t('Consolidate'), icon: Merge, disabled: alone, onSelect: () => setAsking('consolidate') },
                { label: t('Sweep to an address'), icon: ArrowUpRight, onSelect: () => send(true) },
              ]}
            />
            <Button variant="primary" icon={Send} onClick={() => send(false)}>
              {t('Spend these')}
            </Button>
            <IconButton icon={X} label={t('Choose none')} onClick={() => setSelection(NONE)} />
          </div>
        </div>
      )}
      <CoinList
        walletId={walletId}
        selection={selection}
        onSelect={setSelection}
        whenEmpty={
          <Button variant="primary" onClick={() => navigate({ screen: 'receive', walletId })}>
            {t('Receive bitcoin')}
          </Button>
        }
        editing={(coin) => ({
          menu: menuFor(coin),
          onLabel: (label) => void setLabel.run({ wallet: walletId, type: 'output', ref: coin.outpoint, label }),
        })}
      />
      {detailed && <CoinDetails wallet={wallet} coin={detailed} onClose={() => setDetailed(null)} />}
      {asking === 'consolidate' && (
        <FeeDialog
          title={t('Consolidate coins')}
          description={t(
            'Moves {which} to one fresh address of this wallet. With fewer coins, later payments cost less, but anyone can see that these coins have one owner.',
            { which },
          )}
          confirmLabel={t('Review payment')}
          action={consolidate}
          onSubmit={(feeRateSatPerVb) =>
            void consolidate.run({ wallet: walletId, coins, feeRateSatPerVb, pathIndex: ownersPath(wallet) })
          }
          onClose={() => setAsking(null)}
        />
      )}
      {asking === 'refresh' && <RefreshDialog walletId={walletId} onClose={() => setAsking(null)} />}
    </Screen>
  );
}
