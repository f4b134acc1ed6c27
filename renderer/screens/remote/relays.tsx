import { RefreshCw } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { RemoteSettings } from '../../../shared/api/remote';
import { Button, Callout, ErrorNote, FormDialog, Row, TextArea, TextField, UserText } from '../../components';
import { said, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';

export function NameField({ value, onChange }: { value: string; onChange(name: string): void }): ReactElement {
  return (
    <TextField
      label={t('Your name')}
      hint={t('Your cosigners will see it.')}
      maxLength={100}
      value={value}
      onChange={onChange}
    />
  );
}

interface RelaysDialogProps {
  settings: RemoteSettings;
  onSaved(settings: RemoteSettings): void;
  onClose(): void;
}

export function RelaysDialog({ settings, onSaved, onClose }: RelaysDialogProps): ReactElement {
  const [name, setName] = useState(settings.name);
  const [text, setText] = useState(settings.relays.map(({ url }) => url).join('\n'));
  const save = useAction('remote.configure', onSaved);
  const relays = settings.overridden ? undefined : text.split(/[\s,]+/).filter(Boolean);
  return (
    <FormDialog
      title={t('Choose relays')}
      description={t('A Nostr relay holds encrypted messages until they are fetched. It needs no account.')}
      submitLabel={t('Save')}
      busy={save.pending}
      onSubmit={() => void save.run({ relays, name: name.trim() || undefined })}
      onClose={onClose}
    >
      <NameField value={name} onChange={setName} />
      <TextArea
        label={t('Relays, one to a line')}
        hint={
          settings.overridden
            ? t('QUORATE_RELAYS is set, so the list cannot be changed here.')
            : t('Use two or three, and keep at least one in common with each cosigner. With none, nothing is sent.')
        }
        mono
        placeholder="wss://relay.example.com"
        disabled={settings.overridden}
        value={text}
        onChange={setText}
      />
      <p className="muted">
        {t(
          'A relay cannot read what you send. It does see when you write, how much, and your IP address unless you set a proxy.',
        )}
      </p>
      <ErrorNote error={save.error} />
    </FormDialog>
  );
}

export function RelayProblems(): ReactNode {
  const relays = useApi('remote.settings', {}).data?.relays;
  if (relays?.length === 0)
    return <Callout tone="warn">{t('No relay is chosen, so nothing is sent or received.')}</Callout>;
  const failing = relays?.filter(({ problem }) => problem) ?? [];
  if (failing.length === 0) return null;
  return (
    <Callout tone={failing.length === relays?.length ? 'warn' : 'info'}>
      {failing.map(({ url, problem }) => (
        <p key={url}>
          <UserText>{said(problem ?? '')}</UserText>
        </p>
      ))}
      <p>{t('Quorate keeps trying while it is unlocked.')}</p>
    </Callout>
  );
}

export function RelayControls(): ReactElement {
  const settings = useApi('remote.settings', {}).data;
  const [editing, setEditing] = useState(false);
  const sync = useAction('remote.sync');
  const close = (): void => setEditing(false);
  return (
    <>
      {sync.error ? <ErrorNote error={sync.error} /> : <RelayProblems />}
      <Row wrap>
        <Button size="small" icon={RefreshCw} busy={sync.pending} onClick={() => void sync.run({})}>
          {t('Check now')}
        </Button>
        <Button size="small" onClick={() => setEditing(true)}>
          {t('Change relays')}
        </Button>
      </Row>
      {editing && settings && <RelaysDialog settings={settings} onSaved={close} onClose={close} />}
    </>
  );
}
