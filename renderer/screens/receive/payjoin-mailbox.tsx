import type { ReactElement } from 'react';
import type { MailboxReceipt } from '../../../shared/api/payjoin';
import { Amount, Button, Callout, Code, Copy, ErrorNote, Row, Stack, type Tone, UserText } from '../../components';
import { QrCode } from '../../components/qr';
import { useAction } from '../../state/action';
import { formatDateTime } from '../../state/dates';

const STATES: Record<Exclude<MailboxReceipt['state'], 'listening'>, { tone: Tone; title: string }> = {
  signing: { tone: 'info', title: 'The payer has answered. The payjoin is under Payments.' },
  replied: { tone: 'success', title: 'Your part is done. The rest is up to the payer, and shows under Payments.' },
  fallback: { tone: 'info', title: 'There was no payjoin, and the ordinary payment was sent instead.' },
  failed: {
    tone: 'warn',
    title: 'The payjoin failed. The address in its request can still be paid in the ordinary way.',
  },
  off: { tone: 'info', title: 'Quorate no longer waits for this payjoin.' },
};

/** One request at a directory, from waiting for its payer to how it ended. */
export function PayjoinMailbox({ mailbox }: { mailbox: MailboxReceipt }): ReactElement {
  const { id, state, uri, sats, label, deadline, problem } = mailbox;
  const close = useAction('payjoin.close');
  const closing = (words: string): ReactElement => (
    <Button
      size={state === 'listening' ? undefined : 'small'}
      busy={close.pending}
      onClick={() => void close.run({ id })}
    >
      {words}
    </Button>
  );
  const what = (
    <>
      {sats > 0 ? <Amount sats={sats} /> : 'Any amount'}
      {label && <UserText>{` · ${label}`}</UserText>}
    </>
  );
  if (state !== 'listening') {
    return (
      <Callout {...STATES[state]} actions={closing(state === 'signing' ? 'Take the ordinary payment' : 'Dismiss')}>
        <p>{what}</p>
        {problem?.message}
        <ErrorNote error={close.error} />
      </Callout>
    );
  }
  return (
    <>
      <div className="receive">
        <QrCode text={uri ?? ''} label="QR code of the payjoin request" size={220} />
        <Stack gap={3}>
          <p className="strong">{what}</p>
          <Code value={uri ?? ''} />
          <Row wrap>
            <Copy text={uri ?? ''} label="Copy the payjoin request" button />
            {closing('Stop waiting')}
          </Row>
          <p className="muted">
            Open until {formatDateTime(deadline ?? 0)}. You may close Quorate: it looks for the payer’s offer whenever
            it is unlocked.
          </p>
        </Stack>
      </div>
      {problem && <Callout tone="warn">{problem.message} Quorate keeps trying.</Callout>}
      <ErrorNote error={close.error} />
    </>
  );
}
