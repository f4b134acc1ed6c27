import { t } from '../../language';
import { useSettled } from '../../state/settled';
import './receive.css';
import { Plus, SearchX } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { AddressView, ListedAddress, WalletView } from '../../../shared/api/wallets';
import {
  Amount,
  Badge,
  Button,
  Callout,
  Card,
  Code,
  EmptyState,
  ErrorNote,
  Findings,
  PagedList,
  Screen,
  SearchField,
  UserText,
  usePages,
  Waiting,
} from '../../components';
import { useAction, useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { navigate } from '../../state/navigation';
import { AddressCard } from './address-card';
import { PayjoinCard } from './payjoin-card';
import { ReceiptBadge } from './receipt';

function AddressRow({ entry, onShow }: { entry: ListedAddress; onShow(): void }): ReactElement {
  return (
    <button type="button" className="list-row" onClick={onShow}>
      <span className="grow">
        <span className="choice-title truncate">
          {entry.label ? <UserText>{entry.label}</UserText> : t('Address number {index}', { index: entry.index })}
        </span>{' '}
        <span className="choice-text truncate">
          <Code value={entry.address} />
        </span>
      </span>
      {entry.timesPaid > 1 && <Badge tone="warn">{t('Paid {timesPaid} times', { timesPaid: entry.timesPaid })}</Badge>}
      {entry.used && <Amount sats={entry.balanceSats} />}
      <ReceiptBadge receipt={entry.receipt} />
    </button>
  );
}

function Addresses({ wallet }: { wallet: WalletView }): ReactElement {
  const [typed, setTyped] = useState('');
  const search = useSettled(typed.trim());
  const pages = usePages('wallet.addresses', { wallet: wallet.id, search }, ({ addresses }) => addresses);
  const [shown, setShown] = useState<AddressView | null>(null);
  const reveal = useAction('wallet.receive', (entry) => show(entry));
  const revealNext = (): void => void reveal.run({ wallet: wallet.id });

  // Merely looking uses up no address: the newest is shown again unless it was paid, or is meant for someone.
  const opening = useTask(async (call) => {
    const [newest] = (await call('wallet.addresses', { wallet: wallet.id, limit: 1 })).addresses;
    const spare = newest && !newest.used && !newest.label && !newest.receipt.requestedSats;
    return spare ? newest : call('wallet.receive', { wallet: wallet.id });
  }, setShown);
  useEffect(() => void opening.run(), []);

  const payjoin = useApi('payjoin.status', {}).data;
  const listening = payjoin?.state === 'listening' && payjoin.walletId === wallet.id;
  const mailboxes = useApi('payjoin.mailboxes', {}).data?.mailboxes ?? [];
  const [picked, setPicked] = useState(false);
  const waiting = !picked && mailboxes.some(({ state, walletId }) => state === 'listening' && walletId === wallet.id);
  const current = pages.first?.addresses.find(({ index }) => index === shown?.index) ?? shown;
  const show = (entry: AddressView): void => {
    setShown(entry);
    setPicked(true);
    document.querySelector<HTMLElement>('main h1')?.focus();
  };
  return (
    <Screen
      title={t('Receive')}
      description={t('Give each payer an address of their own.')}
      terms={['address']}
      actions={
        <Button icon={Plus} disabled={listening} busy={reveal.pending} onClick={revealNext}>
          {t('New address')}
        </Button>
      }
    >
      {wallet.descriptorSavedAt === null && (
        <Callout
          tone="warn"
          actions={
            <Button size="small" onClick={() => navigate({ screen: 'secure', walletId: wallet.id })}>
              {t('Finish set-up')}
            </Button>
          }
        >
          {t('Keep a copy of this wallet away from this computer before you put money in.')}
        </Callout>
      )}
      <Findings findings={pages.first?.findings ?? []} />
      <ErrorNote error={reveal.error ?? opening.error} />
      {opening.pending && <Waiting />}
      {/* With two codes on the screen, the payer might scan the wrong one. */}
      {current && !listening && !waiting && <AddressCard key={current.index} wallet={wallet} entry={current} />}
      <PayjoinCard wallet={wallet} />
      {((pages.total ?? 0) > 1 || typed || search) && !listening && (
        <Card
          title={t('Your addresses')}
          actions={<SearchField label={t('Search the addresses')} value={typed} onChange={setTyped} />}
          flush
        >
          {pages.total === 0 && (
            <EmptyState icon={SearchX} title={t('Nothing matches')}>
              {t('Try part of a label or an address.')}
            </EmptyState>
          )}
          <PagedList
            label={t('Your addresses')}
            pages={pages}
            rowHeight={62}
            renderRow={(entry) => <AddressRow entry={entry} onShow={() => show(entry)} />}
          />
        </Card>
      )}
    </Screen>
  );
}

/** A wallet whose key was replaced shows no address until the user insists. */
export function ReceiveScreen({ wallet }: { wallet: WalletView }): ReactElement {
  const [insisted, setInsisted] = useState(false);
  if (!wallet.replaced || insisted) return <Addresses wallet={wallet} />;
  const { walletId } = wallet.replaced;
  const actions = (
    <>
      {walletId && (
        <Button variant="primary" size="small" onClick={() => navigate({ screen: 'receive', walletId })}>
          {t('Receive in the new wallet')}
        </Button>
      )}
      <Button size="small" onClick={() => setInsisted(true)}>
        {t('Show an old address anyway')}
      </Button>
    </>
  );
  return (
    <Screen title={t('Receive')}>
      <Callout tone="warn" title={t('A key of this wallet was replaced')} actions={actions}>
        {t('Money sent here is less safe, and would have to be moved again.')}
      </Callout>
    </Screen>
  );
}
