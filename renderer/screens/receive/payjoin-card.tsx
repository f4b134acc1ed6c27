import { type ReactElement, useState } from 'react';
import type { PayjoinReceipt } from '../../../shared/api/payjoin';
import type { WalletView } from '../../../shared/api/wallets';
import { Button, Callout, Card, Code, Copy, ErrorNote, Row, Stack, type Tone } from '../../components';
import { QrCode } from '../../components/qr';
import { said, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { PayjoinDialog } from './payjoin-dialog';
import { PayjoinMailbox } from './payjoin-mailbox';

const OUTCOMES: Partial<Record<PayjoinReceipt['state'], { tone: Tone; title: string }>> = {
  replied: { tone: 'success', title: t('Your part is done. The rest is up to the payer, and shows under Payments.') },
  fallback: { tone: 'info', title: t('The payjoin did not complete, so the ordinary payment was broadcast.') },
  failed: { tone: 'warn', title: t('The payjoin failed.') },
};

export function PayjoinCard({ wallet }: { wallet: WalletView }): ReactElement {
  const status = useApi('payjoin.status', {}).data;
  const mailboxes =
    useApi('payjoin.mailboxes', {}).data?.mailboxes.filter(({ walletId }) => walletId === wallet.id) ?? [];
  const [asking, setAsking] = useState(false);
  const stop = useAction('payjoin.stop');
  const active = status?.state === 'listening' || status?.state === 'signing';
  const ours = status?.walletId === wallet.id ? status : undefined;
  const outcome = ours && OUTCOMES[ours.state];
  const toggle = (
    <Button busy={stop.pending} onClick={() => (active ? void stop.run({}) : setAsking(true))}>
      {active ? t('Stop listening') : t('Use payjoin')}
    </Button>
  );
  return (
    <>
      <Card
        title={t('Payjoin')}
        description={t('More private: you add a coin of your own to the payer’s transaction, which hides the amount.')}
        actions={toggle}
      >
        {active && !ours && (
          <Callout>{t('Another wallet is listening for a payjoin. There can be one at a time.')}</Callout>
        )}
        {ours?.state === 'listening' && ours.uri && (
          <div className="receive">
            <QrCode text={ours.uri} label={t('QR code of the payjoin request')} size={184} />
            <Stack gap={3}>
              <Code value={ours.uri} />
              <Row>
                <Copy text={ours.uri} label={t('Copy the payjoin request')} button />
              </Row>
              <p className="muted">
                {t('Waiting for the payer, on port {port}. Keep Quorate open and unlocked.', { port: ours.port })}
              </p>
            </Stack>
          </div>
        )}
        {outcome && <Callout {...outcome}>{said(ours.problem?.message)}</Callout>}
        {!outcome && ours?.problem && <Callout tone="warn">{said(ours.problem.message)}</Callout>}
        {mailboxes.map((mailbox) => (
          <PayjoinMailbox key={mailbox.id} mailbox={mailbox} />
        ))}
        {stop.error && <ErrorNote error={stop.error} />}
      </Card>
      {asking && <PayjoinDialog walletId={wallet.id} onClose={() => setAsking(false)} />}
    </>
  );
}
