import { said } from '../../language';
import './remote.css';
import { Trash2 } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Peer } from '../../../shared/api/remote';
import { Badge, Button, Callout, ConfirmDialog, Dialog, ErrorNote, IconButton, Row, UserText } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { timeAgo } from '../../state/dates';

export function PeerName({ name }: { name: string }): ReactElement {
  return name ? <UserText>{name}</UserText> : <span>{t('A cosigner')}</span>;
}

function Standing({ peer }: { peer: Peer }): ReactNode {
  switch (peer.state) {
    case 'invited':
      return <span>{t('Nobody has taken this invitation yet.')}</span>;
    case 'expired':
      return <span>{t('The invitation expired with no answer. Remove it, and use a new one.')}</span>;
    case 'compare':
      return <span>{t('Nothing about the wallet is sent until you have both accepted.')}</span>;
    case 'waiting':
      return <span>{t('They have yet to accept. The code is {code}.', { code: peer.code })}</span>;
    case 'paired':
      return peer.heardAt !== null && <span>{t('Last heard from {ago}.', { ago: timeAgo(peer.heardAt) })}</span>;
    case 'left':
      return <span>{t('They have ended the pairing.')}</span>;
  }
}

function CompareDialog({ peer, onClose }: { peer: Peer; onClose(): void }): ReactElement {
  const accept = useAction('remote.accept', onClose);
  const remove = useAction('remote.remove', onClose);
  const footer = (
    <>
      <Button busy={remove.pending} onClick={() => void remove.run({ peer: peer.id })}>
        {t('It is different: remove them')}
      </Button>
      <Button variant="primary" busy={accept.pending} onClick={() => void accept.run({ peer: peer.id })}>
        {t('It is the same')}
      </Button>
    </>
  );
  return (
    <Dialog title={t('Compare the code')} footer={footer} onClose={onClose}>
      <p>
        {t(
          'Call them on a number that you already know, or meet, and compare all sixteen digits. A name or a written message proves nothing.',
        )}
      </p>
      <output className="pairing-code well mono" aria-label={t('Pairing code')} translate="no">
        {peer.code}
      </output>
      {peer.contested && (
        <Callout tone="warn">
          {t('Two people have tried this invitation, so someone else has seen it. Compare every digit.')}
        </Callout>
      )}
      <p className="muted">
        {t('Once you both accept, they can see the wallet’s balance, history and labels, and propose payments.')}
      </p>
      <ErrorNote error={accept.error ?? remove.error} />
    </Dialog>
  );
}

function RemoveDialog({ peer, onClose }: { peer: Peer; onClose(): void }): ReactElement {
  const remove = useAction('remote.remove', onClose);
  return (
    <ConfirmDialog
      title={peer.code ? t('Remove this person?') : t('Withdraw this invitation?')}
      confirmLabel={t('Remove')}
      danger
      action={remove}
      onConfirm={() => void remove.run({ peer: peer.id })}
      onClose={onClose}
    >
      <p>{t('Nothing more passes between you and them.')}</p>
      {peer.accepted && (
        <Callout tone="warn">
          {t(
            'They keep what they have, and can still watch the wallet. Any key of theirs can still sign. To shut a key out, move the money to a new wallet.',
          )}
        </Callout>
      )}
    </ConfirmDialog>
  );
}

function PeerRow({ peer }: { peer: Peer }): ReactElement {
  const [asking, setAsking] = useState<'compare' | 'remove' | null>(null);
  const close = (): void => setAsking(null);
  return (
    <li className="stack gap-2">
      <Row>
        <span className="grow stack">
          <span className="strong">
            {peer.code ? <PeerName name={peer.name} /> : <span>{t('An invitation')}</span>}
          </span>
          <span className="small muted">
            <Standing peer={peer} />
          </span>
        </span>
        {peer.state === 'paired' && <Badge tone="success">{t('Paired')}</Badge>}
        {peer.state === 'compare' && (
          <Button variant="primary" size="small" onClick={() => setAsking('compare')}>
            {t('Compare the code')}
          </Button>
        )}
        <IconButton size="small" icon={Trash2} label={t('Remove')} onClick={() => setAsking('remove')} />
      </Row>
      {peer.problem && (
        <Callout tone="warn" title={t('Something could not be passed between you')}>
          <UserText>{said(peer.problem)}</UserText>
        </Callout>
      )}
      {asking === 'compare' && <CompareDialog peer={peer} onClose={close} />}
      {asking === 'remove' && <RemoveDialog peer={peer} onClose={close} />}
    </li>
  );
}

export function PeerList({ peers }: { peers: Peer[] }): ReactNode {
  if (peers.length === 0) return null;
  return (
    <ul className="remote-list stack gap-3">
      {peers.map((peer) => (
        <PeerRow key={peer.id} peer={peer} />
      ))}
    </ul>
  );
}
