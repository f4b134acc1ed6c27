import { ArrowDownLeft, ArrowUpRight, ChevronRight, Inbox, ListFilter, Repeat, SearchX } from 'lucide-react';
import type { ReactElement } from 'react';
import type { HistoryEntry } from '../../../shared/api/chain';
import type { WalletView } from '../../../shared/api/wallets';
import {
  Amount,
  Badge,
  Button,
  Card,
  EditableLabel,
  EmptyState,
  IconButton,
  PagedList,
  SearchField,
  usePages,
} from '../../components';
import { t } from '../../language';
import { formatDateTime } from '../../state/dates';
import { useKept } from '../../state/kept';
import { saveLabel } from '../../state/labels';
import { navigate } from '../../state/navigation';
import { useSettled } from '../../state/settled';
import { type FilterForm, filterOf, HistoryFilters, NO_FILTER } from './history-filters';
import { KIND_WORDS } from './transaction-screen';

const ICONS = { received: ArrowDownLeft, sent: ArrowUpRight, self: Repeat };

function HistoryRow(props: { entry: HistoryEntry; onLabel(label: string): void; onOpen(): void }): ReactElement {
  const { entry, onLabel, onOpen } = props;
  const Icon = ICONS[entry.kind];
  return (
    <div className="list-row history-row">
      <span className={`tile tone-${entry.kind === 'received' && !entry.takenBack ? 'success' : 'neutral'}`}>
        <Icon aria-hidden />
      </span>
      <div className="grow">
        <EditableLabel key={entry.txid} value={entry.label} what={t('this transaction')} onSave={onLabel} />
        <div className="muted small truncate">
          {entry.takenBack ? t('Never arrived') : KIND_WORDS[entry.kind]} · {formatDateTime(entry.time * 1000)}
        </div>
      </div>
      {entry.height === null && (
        <Badge tone={entry.takenBack ? 'danger' : 'warn'}>{entry.takenBack ? t('Taken back') : t('Pending')}</Badge>
      )}
      <span className={entry.takenBack ? 'muted struck' : 'strong'}>
        <Amount sats={entry.takenBack?.sats ?? entry.netSats} signed />
      </span>
      <IconButton size="small" icon={ChevronRight} label={t('Details')} onClick={onOpen} />
    </div>
  );
}

export function HistoryCard({ wallet, scanning }: { wallet: WalletView; scanning: boolean }): ReactElement {
  const walletId = wallet.id;
  const [typed, setTyped] = useKept(`history search ${walletId}`, () => '');
  const [form, setForm] = useKept<FilterForm | null>(`history filter ${walletId}`, () => null);
  const settled = useSettled(form);
  const query = { wallet: walletId, search: useSettled(typed.trim()), ...(settled && filterOf(settled)) };
  const pages = usePages('chain.history', query, ({ transactions }) => transactions);
  const unused = pages.total === 0 && !query.search && !typed && !form && !settled;
  const tools = (
    <>
      <SearchField label={t('Search the history')} value={typed} onChange={setTyped} />
      <Button icon={ListFilter} aria-expanded={form !== null} onClick={() => setForm(form ? null : NO_FILTER)}>
        {form ? t('Clear the filters') : t('Filter')}
      </Button>
    </>
  );
  const toReceive = <Button onClick={() => navigate({ screen: 'receive', walletId })}>{t('Get an address')}</Button>;
  return (
    <Card title={t('History')} actions={!unused && tools} flush>
      {form && <HistoryFilters form={form} query={query} totals={pages.first?.totals} onChange={setForm} />}
      {unused && (
        <EmptyState
          icon={Inbox}
          title={scanning ? t('Nothing found so far') : t('Nothing here yet')}
          action={toReceive}
        >
          {t(
            'Money that you receive and send is listed here. To begin, give someone an address. If the wallet was used before, rescan it in its Settings.',
          )}
        </EmptyState>
      )}
      {pages.total === 0 && !unused && (
        <EmptyState icon={SearchX} title={t('Nothing matches')}>
          {t('Try part of a label, an address or a transaction ID.')}
        </EmptyState>
      )}
      <PagedList
        label={t('History')}
        pages={pages}
        rowHeight={62}
        renderRow={(entry) => (
          <HistoryRow
            entry={entry}
            onLabel={(label) => saveLabel(walletId, 'tx', entry.txid, label)}
            onOpen={() => navigate({ screen: 'transaction', walletId, id: entry.txid })}
          />
        )}
      />
    </Card>
  );
}
