import { Rocket } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import { groupDigits } from '../../../shared/amounts';
import type { HistoryEntry } from '../../../shared/api/chain';
import { count } from '../../../shared/words';
import { Address, Amount, Button, Code, Dialog, Facts, Stack, UserText } from '../../components';
import { useAction } from '../../state/action';
import { formatDateTime } from '../../state/dates';
import { navigate } from '../../state/navigation';
import { FeeDialog } from '../send/fee-dialog';

export const KIND_WORDS = { received: 'Received', sent: 'Sent', self: 'Moved within the wallet' } as const;
const ADDRESSES_SHOWN = 20;

interface TransactionDialogProps {
  walletId: string;
  entry: HistoryEntry;
  onClose(): void;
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
    ['Status', height === null ? 'Waiting for a block. Until then, it can still be undone.' : inBlock],
    [entry.kind === 'sent' ? 'Paid to' : 'Arrived at', addresses.length > 0 && parties],
    ['Fee', entry.feeSats !== null && <Amount key="fee" sats={entry.feeSats} />],
    ['Balance after', <Amount key="after" sats={entry.balanceAfterSats} />],
    ['Transaction ID', <Code key="txid" value={txid} copy label="Copy the transaction ID" />],
  ];
  return facts.filter(([, value]) => value);
}

export function TransactionDialog({ walletId, entry, onClose }: TransactionDialogProps): ReactElement {
  const [speeding, setSpeeding] = useState(false);
  const open = (id: string): void => navigate({ screen: 'payment', walletId, id });
  const child = useAction('spend.child', ({ id }) => open(id));
  const { paymentId, txid } = entry;
  const pending = entry.height === null;

  if (speeding) {
    return (
      <FeeDialog
        title="Speed it up"
        description="You move the new money to yourself with a higher fee, which miners can only earn by confirming both. This is known as child pays for parent."
        confirmLabel="Review it"
        action={child}
        onSubmit={(feeRateSatPerVb) => void child.run({ wallet: walletId, txid, feeRateSatPerVb })}
        onClose={onClose}
      />
    );
  }
  const footer = paymentId ? (
    <Button onClick={() => open(paymentId)}>{pending ? 'Open it, to speed up or cancel' : 'Open the payment'}</Button>
  ) : (
    pending && (
      <Button icon={Rocket} onClick={() => setSpeeding(true)}>
        Speed it up
      </Button>
    )
  );
  return (
    <Dialog title={KIND_WORDS[entry.kind]} footer={footer} onClose={onClose}>
      <Amount sats={entry.netSats} signed size="large" both />
      <Facts items={factsOf(entry)} />
    </Dialog>
  );
}
