import { ArrowRight } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Device } from '../../../../shared/devices';
import { Button, Checkbox, Loaded, Row, Steps } from '../../../components';
import { AnimatedQr } from '../../../components/qr';
import { said, t } from '../../../language';
import { useApi } from '../../../state/api';
import type { Subject } from './subject';

/** About twenty parts, or five seconds. Below this, leaving anything out saves too little to be worth its risk. */
const LARGE_BYTES = 6000;

interface ShowCodeProps {
  subject: Subject;
  device: Device;
  /** Stands beside the main button. */
  aside: ReactNode;
  onNext(): void;
}

export function ShowCode({ subject, device, aside, onNext }: ShowCodeProps): ReactElement {
  const { kind, id } = subject;
  const [compact, setCompact] = useState(false);
  const payment = useApi(
    'payment.export',
    kind === 'payment' ? { id, format: 'psbt', compact, device: device.id } : null,
    {
      keepPrevious: true,
    },
  );
  const proof = useApi('proof.export', kind === 'proof' ? { id, format: 'psbt', device: device.id } : null);
  const whole = !compact && !payment.isPlaceholderData;
  return (
    <Loaded query={kind === 'payment' ? payment : proof}>
      {({ bytes, fileName }) => (
        <AnimatedQr
          key={device.id}
          bytes={bytes}
          kind="psbt"
          protocol={device.qr ?? 'ur'}
          device={device}
          label={t('QR code of the {kind} to sign', { kind })}
          fileName={fileName.replace(/\.\w+$/, '')}
        >
          <Steps items={device.steps.sign.map((step) => said(step))} />
          <Row wrap>
            <Button variant="primary" onClick={onNext}>
              {t('Scan the reply')}
              <ArrowRight aria-hidden />
            </Button>
            {aside}
          </Row>
          {kind === 'payment' && !device.ignores.includes('parents') && (!whole || bytes.length > LARGE_BYTES) && (
            <Checkbox
              label={t('Use a shorter code')}
              hint={t(
                "It leaves out the proof of each coin's amount. The device then cannot check the fee by itself, so a hacked computer could trick it into a far higher one. Some devices refuse it.",
              )}
              checked={compact}
              onChange={setCompact}
            />
          )}
        </AnimatedQr>
      )}
    </Loaded>
  );
}
