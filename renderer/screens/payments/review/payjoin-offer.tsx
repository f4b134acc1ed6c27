import { Shuffle } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { PayjoinOffer } from '../../../../shared/api/payjoin';
import { ActionStatus, Button, Callout } from '../../../components';
import { said, t } from '../../../language';
import { useAction } from '../../../state/action';
import { useApi } from '../../../state/api';
import { formatDateTime } from '../../../state/dates';
import { ServerField } from '../../receive/payjoin-server-field';

/** A payjoin by way of a directory's mailbox, which goes on in the background for as long as it takes. */
export function MailboxOffer({ id, offer }: { id: string; offer: PayjoinOffer }): ReactElement {
  const remembered = useApi('payjoin.servers', {}).data?.relay;
  const [typed, setTyped] = useState<string | null>(null);
  const [tried, setTried] = useState(false);
  const post = useAction('payjoin.post');
  const relay = typed ?? remembered ?? '';
  const { state, problem, deadline } = offer;
  if (state === 'ended' || state === 'proposed') {
    return (
      <Callout tone="warn" title={t('There will be no payjoin')}>
        {t('{message} To pay, broadcast this one. Do not make a new payment.', { message: said(problem?.message) })}
      </Callout>
    );
  }
  return (
    <>
      {state === 'waiting' ? (
        <Callout tone={problem ? 'warn' : 'info'} title={t('Waiting for the receiver')}>
          {t(
            '{more}They have until {date}. You may close Quorate: it looks for their answer whenever it is unlocked.',
            { more: problem && `${said(problem.message)} `, date: formatDateTime(deadline ?? 0) },
          )}
        </Callout>
      ) : (
        <p className="muted">
          {t(
            'Payjoin leaves this signed payment for the receiver, who adds a coin, and you sign their version again. That can take hours, and they may broadcast this one meanwhile.',
          )}
        </p>
      )}
      {(state === 'unsent' || problem) && (
        <>
          <ServerField what="relay" value={relay} insist={tried} onChange={setTyped} />
          <Button
            variant="primary"
            icon={Shuffle}
            busy={post.pending}
            onClick={() => (relay.trim() ? void post.run({ id, relay }) : setTried(true))}
          >
            {state === 'unsent' ? t('Try payjoin') : t('Use this relay')}
          </Button>
          <ActionStatus action={post} />
        </>
      )}
    </>
  );
}
