import './remote.css';
import { UserPlus } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { Invitation } from '../../../shared/api/remote';
import { Button, Copy, Dialog, TextArea, toast } from '../../components';
import { QrCode } from '../../components/qr';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { formatDate } from '../../state/dates';
import { RelaysDialog } from './relays';

function InvitationDialog({ made, onClose }: { made: Invitation; onClose(): void }): ReactElement {
  const footer = (
    <>
      <Copy button label={t('Copy the invitation')} text={made.invitation} />
      <Button variant="primary" onClick={onClose}>
        {t('Done')}
      </Button>
    </>
  );
  return (
    <Dialog title={t('Give this to one person')} footer={footer} onClose={onClose}>
      <p>
        {t(
          'It works once, until {date}. They take it in their own Quorate, under Add a wallet. Then call them, and compare the code that you both see.',
          { date: formatDate(made.expiresAt) },
        )}
      </p>
      <div className="invitation-code">
        <QrCode text={made.invitation} label={t('The invitation as a QR code')} size={240} />
      </div>
      <TextArea label={t('Invitation')} mono readOnly value={made.invitation} onChange={() => undefined} />
    </Dialog>
  );
}

/** `wallet` is the id of a wallet or a set-up. The first invitation asks for relays. */
export function InviteButton({ wallet }: { wallet: string }): ReactElement {
  const settings = useApi('remote.settings', {}).data;
  const [choosing, setChoosing] = useState(false);
  const [made, setMade] = useState<Invitation | null>(null);
  const invite = useAction('remote.invite', setMade);
  useEffect(() => {
    if (invite.error) toast(invite.error.message, 'danger');
  }, [invite.error]);
  const ready = settings && settings.relays.length > 0;
  return (
    <>
      <Button
        icon={UserPlus}
        busy={invite.pending}
        onClick={() => (ready ? void invite.run({ wallet }) : setChoosing(true))}
      >
        {t('Invite someone')}
      </Button>
      {choosing && settings && (
        <RelaysDialog
          settings={settings}
          onSaved={() => {
            setChoosing(false);
            void invite.run({ wallet });
          }}
          onClose={() => setChoosing(false)}
        />
      )}
      {made && <InvitationDialog made={made} onClose={() => setMade(null)} />}
    </>
  );
}
