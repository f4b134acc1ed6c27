import { Download } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { Button, Card, ErrorNote, FormDialog, PasswordField, Row, SelectField, toast } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { saveFile } from '../../state/files';
import { useSession } from '../../state/session';
import { useNewPassword } from '../welcome/new-password';

const IDLE_MINUTES = [1, 5, 10, 15, 30, 60, 0];

function PasswordDialog({ onClose }: { onClose(): void }): ReactElement {
  const [current, setCurrent] = useState('');
  const password = useNewPassword(t('New password'));
  const change = useAction('session.changePassword', () => {
    toast(t('The password is changed'));
    onClose();
  });
  const wrong = change.error?.code === 'wrong-password';
  const submit = (): void => {
    const next = password.take();
    if (next !== null) void change.run({ current, next });
  };
  return (
    <FormDialog
      title={t('Change your password')}
      description={t('Backups that you made earlier still open with the old one.')}
      submitLabel={t('Change it')}
      busy={change.pending}
      onSubmit={submit}
      onClose={onClose}
    >
      <PasswordField
        label={t('Current password')}
        autoFocus
        error={wrong ? t('That is not your current password.') : null}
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
      <Card title={t('Password and locking')}>
        <Row align="end">
          <div className="grow">
            <SelectField
              label={t('Lock when left alone')}
              value={minutes}
              options={choices.map((value) => ({
                value,
                label: value ? t('After {value, plural, one {# minute} other {# minutes}}', { value }) : t('Never'),
              }))}
              onChange={(chosen) => void idle.run({ minutes: chosen })}
            />
          </div>
          <Button onClick={() => setChanging(true)}>{t('Change the password')}</Button>
        </Row>
        <ErrorNote error={idle.error} />
      </Card>
      <Card
        title={t('Backup')}
        description={t(
          'One file with this network’s wallets, labels, payments and software keys, encrypted with your password. Restore it from the welcome screen of a new computer.',
        )}
        actions={
          <Button icon={Download} busy={backup.pending} onClick={() => void backup.run({})}>
            {t('Save a backup')}
          </Button>
        }
      >
        {backup.error && <ErrorNote error={backup.error} />}
      </Card>
      {changing && <PasswordDialog onClose={() => setChanging(false)} />}
    </>
  );
}
