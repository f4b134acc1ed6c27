import { type ReactElement, type ReactNode, useState } from 'react';
import type { NodeSettings, NodeStatus } from '../../../shared/api/node';
import { Button, Callout, ErrorNote, Findings, Form, Row, TextField } from '../../components';
import { said, t } from '../../language';
import { useAction } from '../../state/action';
import { describeNode } from './status';

export interface Trial {
  status: NodeStatus;
  saved: boolean;
  /** Tests other settings, such as these with a certificate trusted. */
  retry(settings: NodeSettings): void;
}

interface SettingsFormProps {
  /** Null while a field is wrong. */
  settings: NodeSettings | null;
  /** Takes the place of the usual outcome, where it gives anything. */
  special?(trial: Trial): ReactNode;
  /** Called once settings that work have been saved. */
  onDone?(): void;
  children: ReactNode;
}

function Outcome({ status, saved }: Trial): ReactElement {
  const { title, detail } = describeNode(status);
  const reached = status.state !== 'offline';
  const verdict = reached
    ? t('These settings work')
    : status.source === 'electrum'
      ? t('The server could not be used')
      : t('The node could not be used');
  return (
    <>
      <Callout tone={reached ? 'success' : 'warn'} title={saved ? t('Saved. {verdict}', { verdict }) : verdict}>
        {said(status.problem?.message) ?? `${title}. ${detail}.`}
      </Callout>
      {!saved && <Findings findings={status.findings} />}
    </>
  );
}

/** The fields of one way to connect, with the buttons that test and save them. */
export function SettingsForm({ settings, special, onDone, children }: SettingsFormProps): ReactElement {
  const [outcome, setOutcome] = useState<Omit<Trial, 'retry'> | null>(null);
  const test = useAction('node.test', (status) => setOutcome({ status, saved: false }));
  const save = useAction('node.save', (status) => {
    setOutcome({ status, saved: true });
    if (status.state !== 'offline') onDone?.();
  });

  function run(action: typeof test, tried: NodeSettings | null): void {
    if (!tried) return;
    setOutcome(null);
    test.reset();
    save.reset();
    void action.run({ settings: tried });
  }

  const trial = outcome && { ...outcome, retry: (other: NodeSettings) => run(outcome.saved ? save : test, other) };
  return (
    <Form onSubmit={() => run(save, settings)}>
      {children}
      {trial && (
        <div className="stack gap-2" role="status">
          {special?.(trial) || <Outcome {...trial} />}
        </div>
      )}
      <ErrorNote error={test.error ?? save.error} />
      <Row justify="end">
        <Button busy={test.pending} disabled={!settings} onClick={() => run(test, settings)}>
          {t('Test')}
        </Button>
        <Button type="submit" variant="primary" busy={save.pending} disabled={!settings}>
          {t('Save')}
        </Button>
      </Row>
    </Form>
  );
}

export function ProxyField(props: { value: string; onChange(text: string): void }): ReactElement {
  return (
    <TextField
      label={t('SOCKS proxy')}
      placeholder={t('None')}
      hint={t(
        'Tor’s is usually 127.0.0.1:9050. An .onion address needs it, and all of Quorate’s other traffic then uses it too.',
      )}
      {...props}
    />
  );
}
