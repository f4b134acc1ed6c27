import { Usb } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { keyExpression, type ScriptType } from '../../../shared/policy';
import { t } from '../../language';
import { useApi } from '../../state/api';
import { Badge, Button, Disclosure, ErrorNote, Row, Stack, TextField } from '..';
import { WithCommand } from './command';
import { DeviceProgress } from './device-progress';
import { useDeviceTask } from './device-task';
import { UsbDevices } from './usb-devices';

function useAccount(): { account: number; valid: boolean; field: ReactElement } {
  const [text, setText] = useState('0');
  const valid = /^\d{1,9}$/.test(text);
  const field = (
    <Disclosure summary={t('Use another account')}>
      <TextField
        label={t('Account number')}
        hint={t('Give each wallet on one device its own account, so that their keys cannot be linked.')}
        inputMode="numeric"
        value={text}
        onChange={setText}
        error={valid ? null : t('Enter a whole number, such as 1.')}
      />
    </Disclosure>
  );
  return { account: Number(text), valid, field };
}

export function LedgerKeyReader(props: { scriptType: ScriptType; onKey(key: string): void }): ReactElement {
  const { account, valid, field } = useAccount();
  const { data: status } = useApi('ledger.status', {}, { refetchMs: 3000 });
  const task = useDeviceTask((call) => call('ledger.key', { scriptType: props.scriptType, account }), {
    onDone: (key) => props.onKey(keyExpression(key)),
  });
  const { phase } = task.state;
  if (phase === 'working' || phase === 'waiting') return <DeviceProgress task={task} />;
  return (
    <Stack>
      <p>{t('Plug in the Ledger, unlock it and open the Bitcoin app. Quorate reads only its public key.')}</p>
      {phase === 'failed' ? <DeviceProgress task={task} /> : <ErrorNote error={status?.problem} />}
      {field}
      <Row justify="between">
        <span role="status">
          {status && (
            <Badge tone={status.connected ? 'success' : 'neutral'} icon={Usb}>
              {status.connected ? t('{model} connected', { model: status.model }) : t('No Ledger connected')}
            </Badge>
          )}
        </span>
        <Button variant="primary" disabled={!valid} onClick={() => task.start()}>
          {t('Read the key')}
        </Button>
      </Row>
    </Stack>
  );
}

interface UsbProps {
  scriptType: ScriptType;
  /** `driver` is the device's row in the table, where the command names one. */
  onKey(key: string, driver?: string): void;
}

function UsbKey({ scriptType, onKey }: UsbProps): ReactElement {
  const { account, valid, field } = useAccount();
  const device = useRef<{ fingerprint: string; device?: string }>({ fingerprint: '' });
  const task = useDeviceTask(
    (call) => call('external.key', { fingerprint: device.current.fingerprint, scriptType, account }),
    {
      onDone: (key) => onKey(keyExpression(key), device.current.device),
    },
  );
  const read = (chosen: { fingerprint: string; device?: string }): ReactElement => (
    <Button
      variant="primary"
      disabled={!valid}
      busy={task.state.phase === 'working'}
      onClick={() => {
        device.current = chosen;
        task.start();
      }}
    >
      {t('Read the key')}
    </Button>
  );
  return (
    <Stack>
      <UsbDevices atOnce action={read} />
      <DeviceProgress task={task} />
      {field}
    </Stack>
  );
}

export function UsbKeyReader(props: UsbProps): ReactElement {
  return (
    <WithCommand>
      <UsbKey {...props} />
    </WithCommand>
  );
}
