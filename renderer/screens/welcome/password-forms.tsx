import { GraduationCap } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { NETWORK_FACTS } from '../../../shared/networks';
import { Button, Callout, Disclosure, ErrorNote, FileDrop, Form, PasswordField, Row, UserText } from '../../components';
import { useAction } from '../../state/action';
import { readAnyFile } from '../../state/files';
import { useSession } from '../../state/session';
import { usePracticeStart } from '../practice/start-practice';
import { NetworkField } from './network-field';
import { useNewPassword } from './new-password';

export function CreateForm({ onBack }: { onBack(): void }): ReactElement {
  const create = useAction('session.create');
  const password = useNewPassword('Password', true);
  const submit = (): void => {
    const chosen = password.take();
    if (chosen !== null) void create.run({ password: chosen });
  };
  return (
    <Form onSubmit={submit}>
      <div>
        <h1>Choose a password</h1>
        <p className="muted">
          It encrypts everything that Quorate keeps on this computer. Nobody can reset it, so write it down.
        </p>
      </div>
      {password.fields}
      <ErrorNote error={create.error} />
      <Row>
        <Button type="submit" variant="primary" busy={create.pending}>
          Continue
        </Button>
        <Button variant="ghost" onClick={onBack}>
          Back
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
        <h1>Restore a backup</h1>
        <p className="muted">
          It brings back your {NETWORK_FACTS[network].title} wallets, labels, payments and software keys.
        </p>
      </div>
      <FileDrop label={file ? 'Choose another file' : 'Choose the backup file'} read={readAnyFile} onFile={setFile} />
      {file && (
        <>
          <Callout title={<UserText>{file.fileName}</UserText>} />
          <PasswordField
            label="Password"
            hint="The one that you used when the backup was made."
            error={wrong ? 'That is not the password that this backup was made with.' : null}
            autoFocus
            value={password}
            onChange={setPassword}
          />
        </>
      )}
      {!wrong && <ErrorNote error={restore.error} />}
      <Row>
        <Button type="submit" variant="primary" disabled={!file} busy={restore.pending}>
          Restore
        </Button>
        <Button variant="ghost" onClick={onBack}>
          Back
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
      {practice ? 'Go on practising' : 'Practise instead'}
    </Button>
  );
  if (practice) {
    return (
      <>
        <h1>Practice is paused</h1>
        <Row>
          {practise}
          <Button busy={leave.pending} onClick={() => void leave.run({})}>
            Leave practice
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
          <h1>Welcome back</h1>
          <p className="muted">Quorate is locked.</p>
        </div>
        <PasswordField
          label="Password"
          autoFocus
          value={password}
          error={wrong ? 'That is not the password. Check Caps Lock, and try again.' : null}
          onChange={setPassword}
        />
        {!wrong && <ErrorNote error={unlock.error} />}
        <Row justify="between">
          <Button type="submit" variant="primary" busy={unlock.pending}>
            Unlock
          </Button>
          {practise}
        </Row>
      </Form>
      <Disclosure summary="Cannot unlock?">
        <p className="muted">
          The password cannot be reset, but your bitcoin does not depend on it. Close Quorate, rename the folder{' '}
          <span className="code mono">{folder}</span> and start again. Then restore a backup, or import each wallet from
          its recovery kit and restore any software key from its words.
        </p>
      </Disclosure>
      <div className="welcome-network">
        <NetworkField />
      </div>
    </>
  );
}
