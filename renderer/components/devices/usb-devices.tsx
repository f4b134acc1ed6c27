import { RefreshCw } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { ExternalDevice } from '../../../shared/api/devices';
import { t } from '../../language';
import { Button, Row, Stack, UserText } from '..';
import { DeviceProgress } from './device-progress';
import { useDeviceTask } from './device-task';

interface Props {
  /** Looking runs the command, so a screen that is opened for other reasons waits to be asked. */
  atOnce?: boolean;
  action?(device: ExternalDevice & { fingerprint: string }): ReactNode;
}

/** The devices that the signer command sees. */
export function UsbDevices({ atOnce, action }: Props): ReactElement {
  const task = useDeviceTask((call) => call('external.list', {}), { atOnce });
  const { state } = task;
  if (state.phase !== 'done' && state.phase !== 'idle') return <DeviceProgress task={task} />;
  const devices = state.phase === 'done' ? state.result.devices.map((device, at) => ({ ...device, at })) : null;
  return (
    <Stack gap={3}>
      {devices?.length === 0 && <p role="status">{t('No device was found. Plug it in, unlock it, and look again.')}</p>}
      {devices?.map(({ fingerprint, model, problem, warning, device, at }) => (
        <div key={at} className="device-row">
          <div className="grow">
            <div className="strong">
              <UserText>{model}</UserText>
            </div>
            <div className="muted small">
              {problem ? <UserText>{problem}</UserText> : t('Fingerprint {fingerprint}', { fingerprint })}
            </div>
            {warning && (
              <div className="small strong">
                <UserText>{warning}</UserText>
              </div>
            )}
          </div>
          {fingerprint && action?.({ fingerprint, model, problem, device })}
        </div>
      ))}
      <Row>
        <Button icon={RefreshCw} onClick={() => task.start()}>
          {devices ? t('Look again') : t('Look for devices')}
        </Button>
      </Row>
    </Stack>
  );
}
