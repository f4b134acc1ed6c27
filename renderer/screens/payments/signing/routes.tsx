import { Copy, Download } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Device } from '../../../../shared/devices';
import { QuorateError } from '../../../../shared/errors';
import { ActionStatus, Button, ErrorNote, FileDrop, Progress, Row, Steps, toast } from '../../../components';
import { Scanner } from '../../../components/qr';
import { said, t } from '../../../language';
import { useTask } from '../../../state/action';
import { importAll } from '../../../state/arrivals';
import { bytesText, saveFile } from '../../../state/files';
import { exportPsbt, type Subject, useAddSignatures } from './subject';

interface RouteProps {
  subject: Subject;
  onSigned(): void;
}

export function ScanReply({ subject, onSigned }: RouteProps): ReactElement {
  const add = useAddSignatures(subject, onSigned);
  const [scanned, setScanned] = useState(false);
  if (add.error)
    return (
      <ErrorNote
        error={add.error}
        onRetry={() => {
          setScanned(false);
          add.reset();
        }}
      />
    );
  if (scanned) return <Progress label={t('Checking the signature')} />;
  return (
    <Scanner
      onScan={(bytes) => {
        setScanned(true);
        void add.run({ fileName: '', bytes });
      }}
    />
  );
}

const BY_FILE = [
  t(
    'Press “Save the PSBT file”, and take the file to the cosigner, by memory card or email. It holds no private key, but its reader can see the wallet’s balance.',
  ),
  t('They open it in their wallet, check what it shows, and sign.'),
  t('Press “Choose the signed file”, and open what they send back.'),
];

export function ByFile({
  subject,
  device,
  aside,
  onSigned,
}: RouteProps & { device: Device; aside: ReactNode }): ReactElement {
  const add = useAddSignatures(subject, onSigned);
  const save = useTask((call) => exportPsbt(call, subject, device.psbtFile ?? 'psbt', device.id), saveFile);
  const copy = useTask(
    async (call) => {
      const text = bytesText((await exportPsbt(call, subject, 'base64', device.id)).bytes).trim();
      await navigator.clipboard.writeText(text).catch((cause: unknown) => {
        throw new QuorateError('no-clipboard', t('The clipboard is not available. Save the file instead.'), { cause });
      });
    },
    () => toast(t('Copied')),
  );
  // The instructions of a device with a camera or a cable are about those.
  const steps = device.psbtFile && !device.qr ? device.steps.sign.map((step) => said(step)) : BY_FILE;
  return (
    <>
      <Steps items={steps} />
      <Row>
        <Button variant="primary" icon={Download} busy={save.pending} onClick={() => void save.run()}>
          {t('Save the PSBT file')}
        </Button>
        <Button icon={Copy} busy={copy.pending} onClick={() => void copy.run()}>
          {t('Copy as text')}
        </Button>
        {aside}
      </Row>
      <ErrorNote error={save.error ?? copy.error} />
      <FileDrop label={t('Choose the signed file')} onFile={(file) => void add.run(file)} onSeveral={importAll} />
      <ActionStatus action={add} />
    </>
  );
}
