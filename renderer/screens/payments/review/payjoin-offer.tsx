import { Shuffle } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { PayjoinOffer } from '../../../../shared/api/payjoin';
import { ActionStatus, Button, Callout } from '../../../components';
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
      <Callout tone="warn" title="There will be no payjoin">
        {problem?.message} To pay, broadcast this one. Do not make a new payment.
      </Callout>
    );
  }
  return (
    <>
      {state === 'waiting' ? (
        <Callout tone={problem ? 'warn' : 'info'} title="Waiting for the receiver">
          {problem && `${problem.message} `}They have until {formatDateTime(deadline ?? 0)}. You may close Quorate: it
          looks for their answer whenever it is unlocked.
        </Callout>
      ) : (
        <p className="muted">
          Payjoin leaves this signed payment for the receiver, who adds a coin, and you sign their version again. That
          can take hours, and they may broadcast this one meanwhile.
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
            {state === 'unsent' ? 'Try payjoin' : 'Use this relay'}
          </Button>
          <ActionStatus action={post} />
        </>
      )}
    </>
  );
}
