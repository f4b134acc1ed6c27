import { GraduationCap } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { NETWORK_FACTS } from '../../../shared/networks';
import { Button, Callout, Disclosure, ErrorNote, FileDrop, Form, PasswordField, Row, UserText } from '../../components';
import { rich, t } from '../../language';
import { useAction } from '../../state/action';
import { readAnyFile } from '../../state/files';
import { useSession } from '../../state/session';
import { usePracticeStart } from '../practice/start-practice';
import { NetworkField } from './network-field';
import { useNewPassword } from './new-password';

export function CreateForm({ onBack }: { onBack(): void }): ReactElement {
  const create = useAction('session.create');
  const password = useNewPassword(t('Password'), true);
  const submit = (): void => {
    const chosen = password.take();
    if (chosen !== null) void create.run({ password: chosen });
  };
  return (
    <Form onSubmit={submit}>
      <div>
        <h1>{t('Choose a password')}</h1>
        <p className="muted">
          {t('It encrypts everything that Quorate keeps on this computer. Nobody can reset it, so write it down.')}
        </p>
      </div>
      {password.fields}
      <ErrorNote error={create.error} />
      <Row>
        <Button type="submit" variant="primary" busy={create.pending}>
          {t('Continue')}
        </Button>
        <Button variant="ghost" onClick={onBack}>
          {t('Back')}
        </Button>
      </Row>
    </Form>
  );
}

export function RestoreForm({ onBack }: { onBack(): void }): ReactElement {
  const { network } = useSession();
  const restore = useAction('session.restore');
  const wrong = restore.error?.code === 'wrong-password';
  const [file, setFile] = useState<OutFile | null>(null);
  const [password, setPassword] = useState('');
  return (
    <Form onSubmit={() => file && void restore.run({ content: file.bytes, password })}>
      <div>
        <h1>{t('Restore a backup')}</h1>
        <p className="muted">
          {t('It brings back your {title} wallets, labels, payments and software keys.', {
            title: NETWORK_FACTS[network].title,
          })}
        </p>
      </div>
      <FileDrop
        label={file ? t('Choose another file') : t('Choose the backup file')}
        read={readAnyFile}
        onFile={setFile}
      />
      {file && (
        <>
          <Callout title={<UserText>{file.fileName}</UserText>} />
          <PasswordField
            label={t('Password')}
            hint={t('The one that you used when the backup was made.')}
            error={wrong ? t('That is not the password that this backup was made with.') : null}
            autoFocus
            value={password}
            onChange={setPassword}
          />
        </>
      )}
      {!wrong && <ErrorNote error={restore.error} />}
      <Row>
        <Button type="submit" variant="primary" disabled={!file} busy={restore.pending}>
          {t('Restore')}
        </Button>
        <Button variant="ghost" onClick={onBack}>
          {t('Back')}
        </Button>
      </Row>
    </Form>
  );
}

export function UnlockForm(): ReactElement {
  const { folder, practice } = useSession();
  const { start } = usePracticeStart();
  const unlock = useAction('session.unlock');
  const leave = useAction('practice.leave');
  const [password, setPassword] = useState('');
  const wrong = unlock.error?.code === 'wrong-password';
  const practise = (
    <Button variant={practice ? 'primary' : 'ghost'} icon={GraduationCap} onClick={start}>
      {practice ? t('Go on practising') : t('Practise instead')}
    </Button>
  );
  if (practice) {
    return (
      <>
        <h1>{t('Practice is paused')}</h1>
        <Row>
          {practise}
          <Button busy={leave.pending} onClick={() => void leave.run({})}>
            {t('Leave practice')}
          </Button>
        </Row>
        <ErrorNote error={leave.error} />
      </>
    );
  }
  return (
    <>
      <Form onSubmit={() => void unlock.run({ password })}>
        <div>
          <h1>{t('Welcome back')}</h1>
          <p className="muted">{t('Quorate is locked.')}</p>
        </div>
        <PasswordField
          label={t('Password')}
          autoFocus
          value={password}
          error={wrong ? t('That is not the password. Check Caps Lock, and try again.') : null}
          onChange={setPassword}
        />
        {!wrong && <ErrorNote error={unlock.error} />}
        <Row justify="between">
          <Button type="submit" variant="primary" busy={unlock.pending}>
            {t('Unlock')}
          </Button>
          {practise}
        </Row>
      </Form>
      <Disclosure summary={t('Cannot unlock?')}>
        <p className="muted">
          {rich(
            'The password cannot be reset, but your bitcoin does not depend on it. Close Quorate, rename the folder {part} and start again. Then restore a backup, or import each wallet from its recovery kit and restore any software key from its words.',
            { part: <span className="code mono">{folder}</span> },
          )}
        </p>
      </Disclosure>
      <div className="welcome-network">
        <NetworkField />
      </div>
    </>
  );
}
