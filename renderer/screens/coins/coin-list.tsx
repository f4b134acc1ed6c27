import { Coins, SearchX } from 'lucide-react';
import { type ComponentProps, type ReactElement, type ReactNode, useState } from 'react';
import type { CoinView } from '../../../shared/api/coins';
import { count } from '../../../shared/words';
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
  'Newest first': { sort: 'age', descending: false },
  'Oldest first': { sort: 'age', descending: true },
  'Largest first': { sort: 'amount', descending: true },
  'Smallest first': { sort: 'amount', descending: false },
  'By label': { sort: 'label', descending: false },
} as const;
type Order = keyof typeof ORDERS;

export function SelectionTotal({ selection }: { selection: Selection }): ReactElement {
  return (
    <span className="grow" role="status">
      <span className="strong">{count(selection.size, 'coin')} chosen</span> ·{' '}
      <Amount sats={[...selection.values()].reduce((sum, sats) => sum + sats, 0)} />
    </span>
  );
}

export function CoinList({ walletId, selection, onSelect, editing, whenEmpty }: CoinListProps): ReactElement {
  const [typed, setTyped] = useState('');
  const [order, setOrder] = useState<Order>('Newest first');
  const search = useSettled(typed.trim());
  const filter = { wallet: walletId, search: search || undefined };
  const pages = usePages('coin.list', { ...filter, ...ORDERS[order] }, (result) => result.coins);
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
        <EmptyState icon={Coins} title="No coins yet" action={whenEmpty}>
          Each payment that this wallet receives shows up here as a coin.
        </EmptyState>
      </Card>
    );
  }
  return (
    <>
      <Row>
        <div className="grow">
          <SearchField label="Search by label, address or transaction ID" value={typed} onChange={setTyped} />
        </div>
        <SelectField<Order>
          label="Order"
          hideLabel
          value={order}
          options={(Object.keys(ORDERS) as Order[]).map((value) => ({ value, label: value }))}
          onChange={setOrder}
        />
      </Row>
      <ErrorNote error={chooseAll.error} />
      <Card flush>
        {pages.total === 0 && (
          <EmptyState icon={SearchX} title="No coin matches">
            Try fewer words, or clear the search.
          </EmptyState>
        )}
        {pages.first && pages.first.total > 0 && (
          <div className="coin-total small muted">
            <span className="grow">
              {count(pages.first.total, 'coin')} · <Amount sats={pages.first.totalSats} />
            </span>
            <Button size="small" variant="ghost" busy={chooseAll.pending} onClick={() => void chooseAll.run()}>
              Choose all
            </Button>
          </div>
        )}
        <PagedList
          label="Coins"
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
