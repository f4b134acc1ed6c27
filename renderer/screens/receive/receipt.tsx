import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Receipt } from '../../../shared/api/coins';
import { Amount, Badge, Callout } from '../../components';

const STATES = {
  unused: { tone: 'neutral', words: 'Unused' },
  waiting: { tone: 'warn', words: 'Waiting for a block' },
  short: { tone: 'warn', words: 'Partly paid' },
  received: { tone: 'success', words: 'Received' },
  paid: { tone: 'success', words: 'Paid' },
} as const;

export function ReceiptBadge({ receipt }: { receipt: Receipt | undefined }): ReactNode {
  if (!receipt) return null;
  const { tone, words } = STATES[receipt.state];
  return (
    <Badge tone={tone} icon={tone === 'success' ? Check : undefined}>
      {words}
    </Badge>
  );
}

export function ReceiptNote({ receipt }: { receipt: Receipt | undefined }): ReactNode {
  if (!receipt || receipt.state === 'unused') return null;
  const { state, requestedSats, confirmedSats, waitingSats } = receipt;
  return (
    <Callout tone={state === 'waiting' || state === 'short' ? 'warn' : 'info'}>
      <p>
        {confirmedSats > 0 && (
          <>
            <Amount sats={confirmedSats} /> has arrived at this address.{' '}
          </>
        )}
        {waitingSats > 0 && (
          <>
            <Amount sats={waitingSats} /> is on its way, and the sender can take it back until it is in a block.{' '}
          </>
        )}
        {state === 'short' ? (
          <>
            <Amount sats={(requestedSats ?? 0) - confirmedSats - waitingSats} /> is still missing.
          </>
        ) : (
          'For your privacy, give the next payer a new address.'
        )}
      </p>
    </Callout>
  );
}
