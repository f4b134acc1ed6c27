import { Download } from 'lucide-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Enrolment } from '../../../shared/api/files';
import type { Cosigner, WalletView } from '../../../shared/api/wallets';
import { fileStem } from '../../../shared/text';
import {
  Button,
  Callout,
  Code,
  Dialog,
  ErrorNote,
  Facts,
  Loaded,
  SelectField,
  Steps,
  UserText,
} from '../../components';
import { RegisterLedgerButton } from '../../components/devices';
import { AnimatedQr } from '../../components/qr';
import { rich, said, t } from '../../language';
import { useAction } from '../../state/action';
import { useApi } from '../../state/api';
import { saveFile } from '../../state/files';
import { AddressCheck } from './address-check';
import { DEVICE_OPTIONS, deviceOf } from './standing';

interface EnrolDialogProps {
  wallet: WalletView;
  cosigner: Cosigner;
  onClose(): void;
}

/** What the device shows before it takes the wallet. */
function WalletFacts({ wallet }: { wallet: WalletView }): ReactElement {
  const keys = wallet.cosigners.map(({ name, fingerprint }, at): [string, ReactNode] => [
    t('Key {at}', { at: at + 1 }),
    <span key={name}>
      <Code value={fingerprint} /> <UserText>{name}</UserText>
    </span>,
  ]);
  const rule =
    wallet.paths.length === 1
      ? said(wallet.summary)
      : wallet.paths.map(({ who, when }) => `${said(who)}. ${said(when)}.`).join(' ');
  return (
    <div className="well">
      <Facts items={[[t('Signatures'), <UserText key="rule">{rule}</UserText>], ...keys]} />
    </div>
  );
}

function EnrolStep({ wallet, cosigner, onNext, onClose }: EnrolDialogProps & { onNext(): void }): ReactElement {
  const device = deviceOf(cosigner);
  const byFile = device.connection === 'airgap';
  const enrolment = useApi('file.enrolment', byFile ? { wallet: wallet.id, device: device.id } : null);
  const file = enrolment.data?.file;
  // An imported wallet seldom says which devices hold its keys.
  const [unknownDevice] = useState(device.id === 'other');
  const update = useAction('wallet.updateCosigner');
  const footer = (
    <>
      {device.connection === 'ledger' && <RegisterLedgerButton wallet={wallet} />}
      {file && (
        <Button icon={Download} onClick={() => saveFile(file)}>
          {t('Save the file')}
        </Button>
      )}
      <Button variant="primary" disabled={enrolment.isError} onClick={onNext}>
        {t('Next: compare the address')}
      </Button>
    </>
  );
  const guide = (
    <>
      <Steps items={device.steps.enrol.map((step) => said(step))} />
      {byFile && <WalletFacts wallet={wallet} />}
    </>
  );
  const code = ({ qr }: Enrolment): ReactNode =>
    qr ? (
      <AnimatedQr
        {...qr}
        kind="text"
        device={device}
        label={t('The wallet, for {title} to scan', { title: device.title })}
        fileName={fileStem(wallet.name)}
      >
        {guide}
      </AnimatedQr>
    ) : (
      guide
    );
  return (
    <Dialog
      title={rich('Add the wallet to {name}', { name: <UserText>{cosigner.name}</UserText> })}
      size={device.qr ? 'wide' : undefined}
      footer={footer}
      onClose={onClose}
    >
      {(unknownDevice || enrolment.error) && (
        <SelectField
          label={t('Device')}
          value={device.id}
          options={DEVICE_OPTIONS}
          error={update.error?.message}
          onChange={(id) => void update.run({ wallet: wallet.id, keyIndex: cosigner.keyIndex, device: id })}
        />
      )}
      {byFile ? <Loaded query={enrolment}>{code}</Loaded> : guide}
    </Dialog>
  );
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

  if (stage === 'enrol')
    return <EnrolStep wallet={wallet} cosigner={cosigner} onNext={() => setStage('compare')} onClose={onClose} />;
  const footer = (
    <>
      <Button onClick={() => void answer(false)}>{t('It is different')}</Button>
      <Button variant="primary" busy={record.pending} onClick={() => void answer(true)}>
        {t('It is the same')}
      </Button>
    </>
  );
  return (
    <Dialog
      title={rich('Compare the address on {who}', { who })}
      footer={footer}
      onBack={() => setStage('enrol')}
      onClose={onClose}
    >
      <AddressCheck
        wallet={wallet}
        device={device}
        index={0}
        address={wallet.firstAddress}
        onShowWallet={() => setStage('enrol')}
      />
      {stage === 'differs' && (
        <Callout tone="danger" title={t('Do not send money to this wallet')}>
          {t(
            'Check that the device shows address number 0 of this very wallet, on the same network. If it still differs, a key may have been swapped. A warning stays on this wallet until you have found the cause and cleared it.',
          )}
        </Callout>
      )}
      <ErrorNote error={record.error} />
    </Dialog>
  );
}
