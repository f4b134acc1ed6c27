import type { ReactElement } from 'react';
import type { MailboxReceipt } from '../../../shared/api/payjoin';
import { Amount, Button, Callout, Code, Copy, ErrorNote, Row, Stack, type Tone, UserText } from '../../components';
import { QrCode } from '../../components/qr';
import { said, t } from '../../language';
import { useAction } from '../../state/action';
import { formatDateTime } from '../../state/dates';

const STATES: Record<Exclude<MailboxReceipt['state'], 'listening'>, { tone: Tone; title: string }> = {
  signing: { tone: 'info', title: t('The payer has answered. The payjoin is under Payments.') },
  replied: { tone: 'success', title: t('Your part is done. The rest is up to the payer, and shows under Payments.') },
  fallback: { tone: 'info', title: t('There was no payjoin, and the ordinary payment was sent instead.') },
  failed: {
    tone: 'warn',
    title: t('The payjoin failed. The address in its request can still be paid in the ordinary way.'),
  },
  off: { tone: 'info', title: t('Quorate no longer waits for this payjoin.') },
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
      {sats > 0 ? <Amount sats={sats} /> : t('Any amount')}
      {label && <UserText>{` · ${label}`}</UserText>}
    </>
  );
  if (state !== 'listening') {
    return (
      <Callout
        {...STATES[state]}
        actions={closing(state === 'signing' ? t('Take the ordinary payment') : t('Dismiss'))}
      >
        <p>{what}</p>
        {said(problem?.message)}
        <ErrorNote error={close.error} />
      </Callout>
    );
  }
  return (
    <>
      <div className="receive">
        <QrCode text={uri ?? ''} label={t('QR code of the payjoin request')} size={220} />
        <Stack gap={3}>
          <p className="strong">{what}</p>
          <Code value={uri ?? ''} />
          <Row wrap>
            <Copy text={uri ?? ''} label={t('Copy the payjoin request')} button />
            {closing(t('Stop waiting'))}
          </Row>
          <p className="muted">
            {t('Open until {date}. You may close Quorate: it looks for the payer’s offer whenever it is unlocked.', {
              date: formatDateTime(deadline ?? 0),
            })}
          </p>
        </Stack>
      </div>
      {problem && (
        <Callout tone="warn">{t('{message} Quorate keeps trying.', { message: said(problem.message) })}</Callout>
      )}
      <ErrorNote error={close.error} />
    </>
  );
}
