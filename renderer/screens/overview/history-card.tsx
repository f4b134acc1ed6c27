import { ArrowDownLeft, ArrowUpRight, ChevronRight, Inbox, Repeat, SearchX } from 'lucide-react';
import { type ReactElement, useState } from 'react';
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
import { formatDateTime } from '../../state/dates';
import { saveLabel } from '../../state/labels';
import { navigate } from '../../state/navigation';
import { useSettled } from '../../state/settled';
import { KIND_WORDS, TransactionDialog } from './transaction-dialog';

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
        <EditableLabel key={entry.txid} value={entry.label} what="this transaction" onSave={onLabel} />
        <div className="muted small truncate">
          {entry.takenBack ? 'Never arrived' : KIND_WORDS[entry.kind]} · {formatDateTime(entry.time * 1000)}
        </div>
      </div>
      {entry.height === null && (
        <Badge tone={entry.takenBack ? 'danger' : 'warn'}>{entry.takenBack ? 'Taken back' : 'Pending'}</Badge>
      )}
      <span className={entry.takenBack ? 'muted struck' : 'strong'}>
        <Amount sats={entry.takenBack?.sats ?? entry.netSats} signed />
      </span>
      <IconButton size="small" icon={ChevronRight} label="Details" onClick={onOpen} />
    </div>
  );
}

export function HistoryCard({ wallet, scanning }: { wallet: WalletView; scanning: boolean }): ReactElement {
  const walletId = wallet.id;
  const [typed, setTyped] = useState('');
  const search = useSettled(typed.trim());
  const pages = usePages('chain.history', { wallet: walletId, search }, ({ transactions }) => transactions);
  const [opened, setOpened] = useState<HistoryEntry | null>(null);
  const unused = pages.total === 0 && !search && !typed;
  const toReceive = <Button onClick={() => navigate({ screen: 'receive', walletId })}>Get an address</Button>;
  return (
    <Card
      title="History"
      actions={!unused && <SearchField label="Search the history" value={typed} onChange={setTyped} />}
      flush
    >
      {unused && (
        <EmptyState icon={Inbox} title={scanning ? 'Nothing found so far' : 'Nothing here yet'} action={toReceive}>
          Money that you receive and send is listed here. To begin, give someone an address. If the wallet was used
          before, rescan it in its Settings.
        </EmptyState>
      )}
      {pages.total === 0 && !unused && (
        <EmptyState icon={SearchX} title="Nothing matches">
          Try part of a label, an address or a transaction ID.
        </EmptyState>
      )}
      <PagedList
        label="History"
        pages={pages}
        rowHeight={62}
        renderRow={(entry) => (
          <HistoryRow
            entry={entry}
            onLabel={(label) => saveLabel(walletId, 'tx', entry.txid, label)}
            onOpen={() => setOpened(entry)}
          />
        )}
      />
      {opened && (
        <TransactionDialog
          wallet={wallet}
          entry={pages.first?.transactions.find(({ txid }) => txid === opened.txid) ?? opened}
          onClose={() => setOpened(null)}
        />
      )}
    </Card>
  );
}
