import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Receipt } from '../../../shared/api/coins';
import { Amount, Badge, Callout } from '../../components';
import { rich, t } from '../../language';

const STATES = {
  unused: { tone: 'neutral', words: t('Unused') },
  waiting: { tone: 'warn', words: t('Waiting for a block') },
  short: { tone: 'warn', words: t('Partly paid') },
  received: { tone: 'success', words: t('Received') },
  paid: { tone: 'success', words: t('Paid') },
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
          <>{rich('{amount} has arrived at this address.', { amount: <Amount sats={confirmedSats} /> })} </>
        )}
        {waitingSats > 0 && (
          <>
            {rich('{amount} is on its way, and the sender can take it back until it is in a block.', {
              amount: <Amount sats={waitingSats} />,
            })}{' '}
          </>
        )}
        {state === 'short'
          ? rich('{amount} is still missing.', {
              amount: <Amount sats={(requestedSats ?? 0) - confirmedSats - waitingSats} />,
            })
          : t('For your privacy, give the next payer a new address.')}
      </p>
    </Callout>
  );
}
