import { ChevronRight, Inbox as InboxIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Card, UserText } from '../../components';
import { rich, t } from '../../language';
import { useApi } from '../../state/api';
import { openReview } from '../payments/status';
import { PeerName } from './peer-list';

/** The payments that cosigners have sent, and that have had no answer here. */
export function Inbox({ walletId }: { walletId: string }): ReactNode {
  const waiting =
    useApi('remote.inbox', { wallet: walletId }).data?.payments.filter(({ waitsForUs }) => waitsForUs) ?? [];
  if (waiting.length === 0) return null;
  return (
    <Card title={t('From your cosigners')} flush>
      <ul className="list">
        {waiting.map(({ id, from, label, note }) => (
          <li key={id}>
            <button type="button" className="list-row" onClick={() => openReview({ walletId, id })}>
              <span className="tile tone-accent">
                <InboxIcon aria-hidden />
              </span>
              <span className="grow stack">
                <span className="strong truncate">
                  {rich('{peerName} asks you to sign', { peerName: <PeerName name={from ?? ''} /> })}
                </span>
                <span className="small muted truncate">
                  <UserText>{[label, note].filter(Boolean).join(' · ')}</UserText>
                </span>
              </span>
              <ChevronRight className="muted" aria-hidden />
            </button>
          </li>
        ))}
      </ul>
    </Card>
  );
}
