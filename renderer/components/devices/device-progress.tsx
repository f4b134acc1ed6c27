import { Check, LoaderCircle, Usb } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { QuorateError } from '../../../shared/errors';
import { plainText } from '../../../shared/text';
import { said, t } from '../../language';
import { Address, Button, Callout, Facts, Progress, Stack } from '..';
import type { DeviceTask } from './device-task';
import './devices.css';

const READINESS = [t('Plugged in'), t('Unlocked'), t('Bitcoin app open')];
const STEPS_DONE: Record<string, number> = { 'ledger-not-found': 0, 'ledger-locked': 1 };
/** Nothing is broken: the user decided, or has one thing to do. */
const CALM = [
  'cancelled',
  'ledger-rejected',
  'signer-rejected',
  'ledger-unplugged',
  'ledger-busy',
  'device-not-found',
  'device-not-ready',
];

function Prompt({
  message,
  action,
  children,
}: {
  message: string;
  action: ReactNode;
  children?: ReactNode;
}): ReactElement {
  return (
    <div className="device-prompt">
      <div className="device-prompt-head">
        <span className="tile tone-accent device-pulse">
          <Usb aria-hidden />
        </span>
        <p className="grow strong" role="status">
          {plainText(message)}
        </p>
        {action}
      </div>
      {children}
    </div>
  );
}

function Readiness({ done }: { done: number }): ReactElement {
  return (
    <ol className="device-readiness">
      {READINESS.map((words, step) => (
        <li key={words} data-done={step < done || undefined} aria-current={step === done ? 'step' : undefined}>
          {step < done && <Check aria-hidden />}
          {step === done && <LoaderCircle className="spin" aria-hidden />}
          {words}
        </li>
      ))}
    </ol>
  );
}

function Mismatch({ error }: { error: QuorateError }): ReactElement {
  const device = String(error.details?.device);
  const expected = String(error.details?.expected);
  return (
    <Callout tone="danger" title={t('The addresses differ. Do not use this wallet.')}>
      <Stack gap={3}>
        <p>
          {t(
            'This computer or the device holds a different wallet, and money sent to it may be lost. Compare every cosigner’s key with that cosigner’s own device before going on.',
          )}
        </p>
        <Facts
          items={[
            [t('The device'), <Address key="device" value={device} differsFrom={expected} />],
            ['Quorate', <Address key="ours" value={expected} differsFrom={device} />],
          ]}
        />
      </Stack>
    </Callout>
  );
}

interface Props {
  task: DeviceTask<unknown>;
  /** Draws what the user is to compare with the device. */
  compare?(items: string[]): ReactNode;
}

/** What a device is waiting for, or why it stopped. Nothing before the start or after success. */
export function DeviceProgress({ task, compare }: Props): ReactNode {
  const { state } = task;
  const cancel = (
    <Button size="small" onClick={task.cancel}>
      {t('Cancel')}
    </Button>
  );
  if (state.phase === 'waiting') {
    return (
      <Prompt message={state.error.message} action={cancel}>
        <Readiness done={STEPS_DONE[state.error.code] ?? 2} />
      </Prompt>
    );
  }
  if (state.phase === 'working') {
    const { message = t('Connecting to the device'), step, fraction, compare: items } = state.progress ?? {};
    if (!step) return <Progress label={said(message)} fraction={fraction} onCancel={task.cancel} />;
    return (
      <Prompt message={said(message)} action={cancel}>
        {compare?.(items ?? [])}
      </Prompt>
    );
  }
  if (state.phase !== 'failed') return null;
  if (state.error.code === 'address-mismatch') return <Mismatch error={state.error} />;
  const retry = (
    <Button size="small" onClick={() => task.start()}>
      {t('Try again')}
    </Button>
  );
  return (
    <Callout tone={CALM.includes(state.error.code) ? 'warn' : 'danger'} actions={retry}>
      <p role="status">{plainText(state.error.message)}</p>
    </Callout>
  );
}
