import { Send } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Review } from '../../../shared/api/payments';
import type { Sharing } from '../../../shared/api/remote';
import { MAX_LABEL_LENGTH } from '../../../shared/limits';
import { Badge, Button, Callout, Card, ErrorNote, FormDialog, Row, TextField, UserText } from '../../components';
import { rich, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { isBlocked, isPending } from '../payments/status';
import { PeerName } from './peer-list';
import { RelayProblems } from './relays';

function DeliveryBadge({ state }: Pick<Sharing['deliveries'][number], 'state'>): ReactElement {
  switch (state) {
    case 'queued':
      return <Badge>{t('The latest is not sent yet')}</Badge>;
    case 'sent':
      return <Badge tone="info">{t('Sent, not yet received')}</Badge>;
    case 'received':
      return <Badge tone="success">{t('Received')}</Badge>;
    case 'refused':
      return <Badge tone="danger">{t('Not taken')}</Badge>;
  }
}

function ShareDialog({ id, onClose }: { id: string; onClose(): void }): ReactElement {
  const [note, setNote] = useState('');
  const share = useAction('remote.share', onClose);
  return (
    <FormDialog
      title={t('Share this payment')}
      submitLabel={t('Share')}
      busy={share.pending}
      onSubmit={() => void share.run({ id, note })}
      onClose={onClose}
    >
      <p>{t('Once it is shared, it cannot be called back: enough cosigners can sign it and send it without you.')}</p>
      <TextField label={t('Note (optional)')} maxLength={MAX_LABEL_LENGTH} value={note} onChange={setNote} />
      <ErrorNote error={share.error} />
    </FormDialog>
  );
}

function DeclineDialog({ id, onClose }: { id: string; onClose(): void }): ReactElement {
  const [reason, setReason] = useState('');
  const decline = useAction('remote.decline', onClose);
  return (
    <FormDialog
      title={t('Decline this payment')}
      submitLabel={t('Decline')}
      busy={decline.pending}
      onSubmit={() => void decline.run({ id, reason })}
      onClose={onClose}
    >
      <p>{t('This tells the others. It takes back no signature, and enough of them can still sign it and send it.')}</p>
      <TextField label={t('Reason')} maxLength={MAX_LABEL_LENGTH} value={reason} onChange={setReason} />
      <ErrorNote error={decline.error} />
    </FormDialog>
  );
}

function Shared({ sharing }: { sharing: Sharing }): ReactElement {
  const { from, note, declines, deliveries, waitsForUs } = sharing;
  return (
    <>
      {from !== null && <p>{rich('{peerName} shared this payment.', { peerName: <PeerName name={from} /> })}</p>}
      {note && (
        <p className="well">
          <UserText>{note}</UserText>
        </p>
      )}
      {waitsForUs && (
        <p className="small muted">
          {t('The name, labels and note are only what the sender wrote. Check the address and amount for yourself.')}
        </p>
      )}
      {declines.map(({ name, reason, ours }, at) => (
        <Callout
          key={at}
          tone="warn"
          title={
            ours ? (
              <span>{t('You declined.')}</span>
            ) : (
              <span>{rich('{peerName} declined.', { peerName: <PeerName name={name} /> })}</span>
            )
          }
        >
          <UserText>{reason}</UserText>
        </Callout>
      ))}
      {deliveries.map(({ peerId, name, state }) => (
        <Row key={peerId} justify="between">
          <PeerName name={name} />
          <DeliveryBadge state={state} />
        </Row>
      ))}
      {deliveries.some(({ state }) => state === 'refused') && (
        <p className="small muted">
          {t('It was too large, or their Quorate found a fault in it. Ask them what it says, or pass it as a file.')}
        </p>
      )}
      {deliveries.some(({ state }) => state === 'queued' || state === 'sent') && <RelayProblems />}
    </>
  );
}

/** Nothing shows for a wallet that has no remote cosigner. */
export function SharingCard({ review }: { review: Review }): ReactNode {
  const { id, walletId } = review;
  const hasPeers = useApi('remote.list', {}).data?.peers.some(
    (peer) => peer.walletId === walletId && peer.state === 'paired',
  );
  const sharing = useApi('remote.sharing', { id }).data;
  const [asking, setAsking] = useState<'share' | 'decline' | null>(null);
  const withdraw = useAction('remote.decline');
  const close = (): void => setAsking(null);
  const open = isPending(review);
  if (!sharing || !(sharing.shared || (hasPeers && open && !isBlocked(review)))) return null;
  const declined = sharing.declines.some(({ ours }) => ours);
  return (
    <Card title={t('Remote cosigners')}>
      {sharing.shared && <Shared sharing={sharing} />}
      {!sharing.shared && !review.acknowledged && (
        <p className="muted">{t('Read the warnings before this is shared.')}</p>
      )}
      <ErrorNote error={withdraw.error} />
      {!sharing.shared && (
        <Button icon={Send} disabled={!review.acknowledged} onClick={() => setAsking('share')}>
          {t('Share with them')}
        </Button>
      )}
      {sharing.shared && open && !declined && !review.complete && !isBlocked(review) && (
        <Button onClick={() => setAsking('decline')}>{t('Decline to sign')}</Button>
      )}
      {open && declined && (
        <Button busy={withdraw.pending} onClick={() => void withdraw.run({ id, reason: null })}>
          {t('Take back my refusal')}
        </Button>
      )}
      {asking === 'share' && <ShareDialog id={id} onClose={close} />}
      {asking === 'decline' && <DeclineDialog id={id} onClose={close} />}
    </Card>
  );
}

/** For the dialog that deletes a payment which could still be sent. */
export function SharedWarning({ id }: { id: string }): ReactNode {
  if (!useApi('remote.sharing', { id }).data?.shared) return null;
  return (
    <Callout tone="warn">
      {t(
        'Your remote cosigners keep their copies, and can still sign it and send it. Deleting does not tell them, so decline it first.',
      )}
    </Callout>
  );
}
