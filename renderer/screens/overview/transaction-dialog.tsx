import { Ban, Gauge } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import { groupDigits } from '../../../shared/amounts';
import type { HistoryEntry } from '../../../shared/api/chain';
import type { WalletView } from '../../../shared/api/wallets';
import { count } from '../../../shared/words';
import { Address, Amount, Button, Code, Dialog, Facts, Stack, UserText } from '../../components';
import { formatDateTime } from '../../state/dates';
import { navigate } from '../../state/navigation';
import { ReplaceDialog, type Replacement } from '../payments/review/replace-dialog';

export const KIND_WORDS = { received: 'Received', sent: 'Sent', self: 'Moved within the wallet' } as const;
const ADDRESSES_SHOWN = 20;

interface TransactionDialogProps {
  wallet: WalletView;
  entry: HistoryEntry;
  onClose(): void;
}

function unconfirmedWords({ takenBack }: Pick<HistoryEntry, 'takenBack'>): string {
  if (!takenBack) return 'Waiting for a block. Until then, it can still be undone.';
  return takenBack.final
    ? 'Taken back. The sender has spent the money another way, so it will not arrive.'
    : 'Taken back for now: it was replaced or dropped before a block held it. Do not count it as paid.';
}

function factsOf({ txid, height, confirmations, addresses, ...entry }: HistoryEntry): [string, ReactNode][] {
  const parties = (
    <Stack gap={2}>
      {[...new Set(addresses)].slice(0, ADDRESSES_SHOWN).map((address) => (
        <Address key={address} value={address} copy />
      ))}
      {addresses.length > ADDRESSES_SHOWN && `and ${groupDigits(addresses.length - ADDRESSES_SHOWN)} more`}
    </Stack>
  );
  const inBlock = `In block ${groupDigits(height ?? 0)}, with ${count(confirmations, 'confirmation')}`;
  const facts: [string, ReactNode][] = [
    ['Label', entry.label && <UserText key="label">{entry.label}</UserText>],
    ['Date', formatDateTime(entry.time * 1000)],
    ['Status', height === null ? unconfirmedWords(entry) : inBlock],
    [entry.kind === 'sent' ? 'Paid to' : 'Arrived at', addresses.length > 0 && parties],
    ['Fee', entry.feeSats !== null && <Amount key="fee" sats={entry.feeSats} />],
    ['Balance after', <Amount key="after" sats={entry.balanceAfterSats} />],
    ['Transaction ID', <Code key="txid" value={txid} copy label="Copy the transaction ID" />],
  ];
  return facts.filter(([, value]) => value);
}

export function TransactionDialog({ wallet, entry, onClose }: TransactionDialogProps): ReactElement {
  const [asking, setAsking] = useState<Replacement | null>(null);
  const { paymentId, txid, takenBack } = entry;
  const pending = entry.height === null && !takenBack;
  if (asking) {
    const target = { id: txid, txid, finalTxid: txid, feeRateSatPerVb: null };
    return <ReplaceDialog wallet={wallet} target={target} kind={asking} onClose={onClose} />;
  }

  const footer = paymentId ? (
    <Button onClick={() => navigate({ screen: 'payment', walletId: wallet.id, id: paymentId })}>
      {pending ? 'Open it, to speed up or cancel' : 'Open the payment'}
    </Button>
  ) : (
    pending && (
      <>
        {entry.netSats < 0 && (
          <Button icon={Ban} onClick={() => setAsking('cancel')}>
            Cancel it
          </Button>
        )}
        <Button icon={Gauge} onClick={() => setAsking(entry.feeSats === null ? 'child' : 'bump')}>
          Speed it up
        </Button>
      </>
    )
  );
  return (
    <Dialog title={takenBack ? 'Never arrived' : KIND_WORDS[entry.kind]} footer={footer} onClose={onClose}>
      <Amount sats={takenBack?.sats ?? entry.netSats} signed size="large" both />
      <Facts items={factsOf(entry)} />
    </Dialog>
  );
}
