import { Coins, SearchX } from 'lucide-react';
import { type ComponentProps, type ReactElement, type ReactNode, useState } from 'react';
import type { CoinView } from '../../../shared/api/coins';
import {
  Amount,
  Button,
  Card,
  EmptyState,
  ErrorNote,
  PagedList,
  Row,
  SearchField,
  SelectField,
  usePages,
} from '../../components';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { useSettled } from '../../state/settled';
import { CoinRow } from './coin-row';
import './coins.css';

/** The chosen coins' amounts, by outpoint. */
export type Selection = ReadonlyMap<string, number>;

interface CoinListProps {
  walletId: string;
  selection: Selection;
  onSelect(selection: Selection): void;
  editing?(coin: CoinView): ComponentProps<typeof CoinRow>['editing'];
  /** How to get a first coin. */
  whenEmpty?: ReactNode;
}

const ORDERS = {
  newest: { label: t('Newest first'), order: { sort: 'age', descending: false } },
  oldest: { label: t('Oldest first'), order: { sort: 'age', descending: true } },
  largest: { label: t('Largest first'), order: { sort: 'amount', descending: true } },
  smallest: { label: t('Smallest first'), order: { sort: 'amount', descending: false } },
  label: { label: t('By label'), order: { sort: 'label', descending: false } },
} as const;
type Order = keyof typeof ORDERS;

export function SelectionTotal({ selection }: { selection: Selection }): ReactElement {
  return (
    <span className="grow" role="status">
      <span className="strong">
        {t('{size, plural, one {# coin} other {# coins}} chosen', { size: selection.size })}
      </span>{' '}
      · <Amount sats={[...selection.values()].reduce((sum, sats) => sum + sats, 0)} />
    </span>
  );
}

export function CoinList({ walletId, selection, onSelect, editing, whenEmpty }: CoinListProps): ReactElement {
  const [typed, setTyped] = useState('');
  const [order, setOrder] = useState<Order>('newest');
  const search = useSettled(typed.trim());
  const filter = { wallet: walletId, search: search || undefined };
  const pages = usePages('coin.list', { ...filter, ...ORDERS[order].order }, (result) => result.coins);
  const chooseAll = useTask(
    (call) => call('coin.list', filter),
    ({ coins }) => onSelect(new Map([...selection, ...coins.map(({ outpoint, sats }) => [outpoint, sats] as const)])),
  );

  function choose({ outpoint, sats }: CoinView, chosen: boolean): void {
    const next = new Map(selection);
    if (chosen) next.set(outpoint, sats);
    else next.delete(outpoint);
    onSelect(next);
  }

  if (pages.total === 0 && !search && !typed) {
    return (
      <Card>
        <EmptyState icon={Coins} title={t('No coins yet')} action={whenEmpty}>
          {t('Each payment that this wallet receives shows up here as a coin.')}
        </EmptyState>
      </Card>
    );
  }
  return (
    <>
      <Row>
        <div className="grow">
          <SearchField label={t('Search by label, address or transaction ID')} value={typed} onChange={setTyped} />
        </div>
        <SelectField<Order>
          label={t('Order')}
          hideLabel
          value={order}
          options={(Object.keys(ORDERS) as Order[]).map((value) => ({ value, label: ORDERS[value].label }))}
          onChange={setOrder}
        />
      </Row>
      <ErrorNote error={chooseAll.error} />
      <Card flush>
        {pages.total === 0 && (
          <EmptyState icon={SearchX} title={t('No coin matches')}>
            {t('Try fewer words, or clear the search.')}
          </EmptyState>
        )}
        {pages.first && pages.first.total > 0 && (
          <div className="coin-total small muted">
            <span className="grow">
              {t('{total, plural, one {# coin} other {# coins}}', { total: pages.first.total })} ·{' '}
              <Amount sats={pages.first.totalSats} />
            </span>
            <Button size="small" variant="ghost" busy={chooseAll.pending} onClick={() => void chooseAll.run()}>
              {t('Choose all')}
            </Button>
          </div>
        )}
        <PagedList
          label={t('Coins')}
          pages={pages}
          rowHeight={64}
          renderRow={(coin) => (
            <CoinRow
              key={coin.outpoint}
              coin={coin}
              chosen={selection.has(coin.outpoint)}
              editing={editing?.(coin)}
              onChoose={(chosen) => choose(coin, chosen)}
            />
          )}
        />
      </Card>
    </>
  );
}
