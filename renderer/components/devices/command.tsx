import { type ReactElement, type ReactNode, useState } from 'react';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { useSession } from '../../state/session';
import { Button, Code, ErrorNote, Form, Loaded, Progress, Row, Stack, TextField } from '..';

function CommandForm(): ReactElement {
  const [command, setCommand] = useState('hwi');
  const choose = useAction('external.choose');
  const where =
    useSession().shell === 'browser' ? t('the terminal where Quorate runs') : t('the window that Quorate opened');
  return (
    <Form onSubmit={() => void choose.run({ command })}>
      <TextField
        label={t('Signer command')}
        hint={t(
          'Install HWI, Bitcoin Core’s hardware wallet program, and give its name or full path. Put quotes around a path with spaces.',
        )}
        mono
        value={command}
        onChange={setCommand}
        error={choose.error?.message}
      />
      {choose.pending && <Progress label={t('Allow the command in {where}', { where })} />}
      <Row>
        <Button type="submit" variant="primary" busy={choose.pending} disabled={command.trim() === ''}>
          {t('Use this command')}
        </Button>
      </Row>
    </Form>
  );
}

function ChosenCommand({ command }: { command: string }): ReactElement {
  const forget = useAction('external.choose');
  return (
    <>
      <Row justify="between">
        <span className="grow small">
          <span className="muted">{t('Signer command')}</span> <Code value={command} />
        </span>
        <Button size="small" variant="ghost" busy={forget.pending} onClick={() => void forget.run({ command: null })}>
          {t('Forget')}
        </Button>
      </Row>
      <ErrorNote error={forget.error} />
    </>
  );
}

/** Asks for a signer command first, if none is chosen yet, and lets a wrong one be forgotten on the spot. */
export function WithCommand({ needed = true, children }: { needed?: boolean; children: ReactNode }): ReactNode {
  const query = useApi('external.command', needed ? {} : null);
  if (!needed) return children;
  return (
    <Loaded query={query}>
      {({ command }) =>
        command === null ? (
          <CommandForm />
        ) : (
          <Stack>
            {children}
            <ChosenCommand command={command} />
          </Stack>
        )
      }
    </Loaded>
  );
}
