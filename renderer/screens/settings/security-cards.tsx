import { Download } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { count } from '../../../shared/words';
import { Button, Card, ErrorNote, FormDialog, PasswordField, Row, SelectField, toast } from '../../components';
import { useAction } from '../../state/action';
import { saveFile } from '../../state/files';
import { useSession } from '../../state/session';
import { useNewPassword } from '../welcome/new-password';

const IDLE_MINUTES = [1, 5, 10, 15, 30, 60, 0];

function PasswordDialog({ onClose }: { onClose(): void }): ReactElement {
  const [current, setCurrent] = useState('');
  const password = useNewPassword('New password');
  const change = useAction('session.changePassword', () => {
    toast('The password is changed');
    onClose();
  });
  const wrong = change.error?.code === 'wrong-password';
  const submit = (): void => {
    const next = password.take();
    if (next !== null) void change.run({ current, next });
  };
  return (
    <FormDialog
      title="Change your password"
      description="Backups that you made earlier still open with the old one."
      submitLabel="Change it"
      busy={change.pending}
      onSubmit={submit}
      onClose={onClose}
    >
      <PasswordField
        label="Current password"
        autoFocus
        error={wrong ? 'That is not your current password.' : null}
        value={current}
        onChange={setCurrent}
      />
      {password.fields}
      {!wrong && <ErrorNote error={change.error} />}
    </FormDialog>
  );
}

export function SecurityCards(): ReactElement {
  const minutes = useSession().idleLockMinutes ?? 0;
  const [changing, setChanging] = useState(false);
  const idle = useAction('session.setIdleLock');
  const backup = useAction('session.backup', saveFile);
  const choices = IDLE_MINUTES.includes(minutes) ? IDLE_MINUTES : [minutes, ...IDLE_MINUTES];
  return (
    <>
      <Card title="Password and locking">
        <Row align="end">
          <div className="grow">
            <SelectField
              label="Lock when left alone"
              value={minutes}
              options={choices.map((value) => ({ value, label: value ? `After ${count(value, 'minute')}` : 'Never' }))}
              onChange={(chosen) => void idle.run({ minutes: chosen })}
            />
          </div>
          <Button onClick={() => setChanging(true)}>Change the password</Button>
        </Row>
        <ErrorNote error={idle.error} />
      </Card>
      <Card
        title="Backup"
        description="One file with this network’s wallets, labels, payments and software keys, encrypted with your password. Restore it from the welcome screen of a new computer."
        actions={
          <Button icon={Download} busy={backup.pending} onClick={() => void backup.run({})}>
            Save a backup
          </Button>
        }
      >
        {backup.error && <ErrorNote error={backup.error} />}
      </Card>
      {changing && <PasswordDialog onClose={() => setChanging(false)} />}
    </>
  );
}
