import { Download } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Cosigner, WalletView } from '../../../shared/api/wallets';
import type { Device } from '../../../shared/devices';
import { fileStem } from '../../../shared/text';
import { Button, Callout, Dialog, ErrorNote, Loaded, Row, Steps, UserText } from '../../components';
import { RegisterLedgerButton } from '../../components/devices';
import { AnimatedQr } from '../../components/qr';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { saveFile } from '../../state/files';
import { AddressCheck } from './address-check';
import { deviceOf } from './standing';

const PROTOCOLS = ['bbqr', 'ur', 'specter', 'text'] as const;

function Enrolment({ wallet, device }: { wallet: WalletView; device: Device }): ReactElement {
  const byFile = device.connection === 'airgap';
  const enrolment = useApi('file.enrolment', byFile ? { wallet: wallet.id, device: device.id } : null);
  const steps = <Steps items={device.steps.enrol} />;
  if (!byFile) {
    return (
      <>
        {steps}
        <Row>{device.connection === 'ledger' && <RegisterLedgerButton wallet={wallet} />}</Row>
      </>
    );
  }
  return (
    <Loaded query={enrolment}>
      {({ file, qr }) => (
        <>
          {steps}
          <Row>
            <Button icon={Download} onClick={() => saveFile(file)}>
              Save the file
            </Button>
          </Row>
          {qr && (
            <AnimatedQr
              bytes={qr.bytes}
              kind="text"
              protocol={PROTOCOLS.find((protocol) => protocol === qr.protocol)}
              label={`The wallet, for ${device.title} to scan`}
              fileName={fileStem(wallet.name)}
            />
          )}
        </>
      )}
    </Loaded>
  );
}

interface EnrolDialogProps {
  wallet: WalletView;
  cosigner: Cosigner;
  onClose(): void;
}

/** Teaches a device the wallet, then records whether it shows the same first address (a swapped key would not). */
export function EnrolDialog({ wallet, cosigner, onClose }: EnrolDialogProps): ReactElement {
  const [stage, setStage] = useState<'enrol' | 'compare' | 'differs'>('enrol');
  const device = deviceOf(cosigner);
  const record = useAction('wallet.updateCosigner');
  async function answer(confirmed: boolean): Promise<void> {
    if (!confirmed) setStage('differs');
    const updated = await record.run({ wallet: wallet.id, keyIndex: cosigner.keyIndex, confirmed });
    if (updated && confirmed) onClose();
  }
  const who = <UserText>{cosigner.name}</UserText>;

  if (stage === 'enrol') {
    const next = (
      <Button variant="primary" onClick={() => setStage('compare')}>
        Next: compare the address
      </Button>
    );
    return (
      <Dialog
        key={stage}
        title={<>Add the wallet to {who}</>}
        description="A device must know the whole wallet to recognise its addresses and its change."
        size={device.qr ? 'wide' : undefined}
        footer={next}
        onClose={onClose}
      >
        <Enrolment wallet={wallet} device={device} />
      </Dialog>
    );
  }
  const footer = (
    <>
      <Button variant="ghost" onClick={() => setStage('enrol')}>
        Back
      </Button>
      <Button onClick={() => void answer(false)}>It is different</Button>
      <Button variant="primary" busy={record.pending} onClick={() => void answer(true)}>
        It is the same
      </Button>
    </>
  );
  return (
    <Dialog title={<>Compare the address on {who}</>} footer={footer} onClose={onClose}>
      <AddressCheck wallet={wallet} device={device} index={0} address={wallet.firstAddress} />
      {stage === 'differs' && (
        <Callout tone="danger" title="Do not send money to this wallet">
          Check that the device shows address number 0 of this very wallet, on the same network. If it still differs, a
          key may have been swapped: delete the wallet, and set it up again on a computer that you trust.
        </Callout>
      )}
      <ErrorNote error={record.error} />
    </Dialog>
  );
}
