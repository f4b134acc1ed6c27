import { type ReactElement, useState } from 'react';
import type { ResultOf } from '../../../shared/api';
import type { OutFile } from '../../../shared/api/define';
import type { Peer } from '../../../shared/api/remote';
import { Code, Dialog, ErrorNote, FormDialog, TextField } from '../../components';
import { ContentInput, contentOf } from '../../components/content-input';
import { t } from '../../language';
import { useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { NameField } from './relays';

type Read = ResultOf<'remote.readInvitation'> & { content: Uint8Array };

interface JoinProps {
  /** A wallet that is here already, which the inviter must turn out to share. */
  walletName?: string;
  onJoined(peer: Peer): void;
  onClose(): void;
}

function JoinForm({ read, walletName, onJoined, onClose }: JoinProps & { read: Read }): ReactElement {
  const storedName = useApi('remote.settings', {}).data?.name ?? '';
  const [ownName, setOwnName] = useState<string | null>(null);
  const [name, setName] = useState(walletName ?? '');
  const [tried, setTried] = useState(false);
  const join = useTask(async (call) => {
    if (ownName?.trim()) await call('remote.configure', { name: ownName });
    return call('remote.join', { content: read.content, name });
  }, onJoined);
  const submit = (): void => {
    setTried(true);
    if (name.trim()) void join.run();
  };
  return (
    <FormDialog
      title={t('Take an invitation')}
      submitLabel={t('Join')}
      busy={join.pending}
      onSubmit={submit}
      onClose={onClose}
    >
      <NameField value={ownName ?? storedName} onChange={setOwnName} />
      {walletName === undefined && (
        <TextField
          label={t('Wallet name')}
          hint={t('This is what the wallet will be called on this computer.')}
          maxLength={100}
          value={name}
          error={tried && !name.trim() ? t('Give the wallet a name.') : null}
          onChange={setName}
        />
      )}
      <p>{t('Quorate will connect to these relays. They see your IP address unless you set a proxy.')}</p>
      <ul className="bullets">
        {read.relays.map((url) => (
          <li key={url}>
            <Code value={url} />
          </li>
        ))}
      </ul>
      <ErrorNote error={join.error} />
    </FormDialog>
  );
}

export function JoinDialog(props: JoinProps): ReactElement {
  const [read, setRead] = useState<Read | null>(null);
  const open = useTask(async (call, file: OutFile): Promise<Read> => {
    const content = await contentOf(file);
    return { ...(await call('remote.readInvitation', { content })), content };
  }, setRead);
  if (read) return <JoinForm {...props} read={read} />;
  return (
    <Dialog title={t('Take an invitation')} onClose={props.onClose}>
      <ContentInput
        what={t('the invitation')}
        placeholder="quorate-invite1:…"
        submitLabel={t('Continue')}
        action={open}
      />
    </Dialog>
  );
}
