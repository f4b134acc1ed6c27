import { type ReactElement, type ReactNode, useState } from 'react';
import type { Cosigner, WalletView } from '../../../../shared/api/wallets';
import { SHOW_WALLET_CODE } from '../../../../shared/device-steps';
import { deviceById, proofRefusal } from '../../../../shared/devices';
import { Button, Callout, Dialog, ErrorNote, SelectField, Tabs, UserText } from '../../../components';
import { DeviceSigner } from '../../../components/devices';
import { rich, said, t } from '../../../language';
import { useAction } from '../../../state/action';
import { EnrolDialog } from '../../cosigners/enrol-dialog';
import { DEVICE_OPTIONS } from '../../cosigners/standing';
import { ScriptCaution } from '../review/rounds';
import { proofReminder } from './proof-reminder';
import { ByFile, ScanReply } from './routes';
import { ShowCode } from './show-code';
import type { Subject } from './subject';

interface SignDialogProps {
  wallet: WalletView;
  cosigner: Cosigner;
  subject: Subject;
  /** What the device should show for a payment, to hold against its screen. */
  reminder?: ReactNode;
  onClose(): void;
}

/** Carries a payment or proof to one cosigner and back, by the routes that their device has. */
export function SignDialog({ wallet, cosigner, subject, reminder, onClose }: SignDialogProps): ReactElement {
  const [chosenTab, setChosenTab] = useState('');
  const [enrolling, setEnrolling] = useState(false);
  const update = useAction('wallet.updateCosigner', () => setChosenTab(''));
  // A software key that this store lacks is in somebody else's wallet.
  const device = deviceById(cosigner.device === 'software' ? 'other' : cosigner.device);
  const via = device.connection === 'ledger' ? 'ledger' : device.connection === 'external' ? 'usb' : null;
  const shown = subject.purpose ? proofReminder(subject.purpose, device) : reminder;
  const refusal = subject.purpose === 'ownership' ? proofRefusal(device) : null;

  // A device signs only for a wallet that it knows, and some forget theirs when switched off.
  const enrol = device.enrolment && (
    <Button variant="ghost" onClick={() => setEnrolling(true)}>
      {device.qr ? said(SHOW_WALLET_CODE) : t('Add the wallet to it')}
    </Button>
  );
  const tabs: { value: string; label: string; content: ReactNode }[] = [];
  if (via) {
    const content = <DeviceSigner wallet={wallet} via={via} subject={subject} reminder={shown} onSigned={onClose} />;
    tabs.push({ value: via, label: t('By cable'), content });
  }
  if (device.qr) {
    const code = <ShowCode subject={subject} aside={enrol} device={device} onNext={() => setChosenTab('scan')} />;
    tabs.push({ value: 'show', label: t('1. Show the code'), content: code });
    tabs.push({
      value: 'scan',
      label: t('2. Scan the reply'),
      content: <ScanReply subject={subject} onSigned={onClose} />,
    });
  }
  tabs.push({
    value: 'file',
    label: t('By file'),
    content: <ByFile subject={subject} aside={enrol} device={device} onSigned={onClose} />,
  });
  const tab = chosenTab || tabs[0]?.value;

  return (
    <Dialog
      title={rich('Sign with {name}', { name: <UserText>{cosigner.name}</UserText> })}
      size="wide"
      onClose={onClose}
    >
      <div className="sign-routes" data-camera={(!refusal && device.qr) || undefined}>
        <div className={refusal ? undefined : 'sign-device'}>
          <SelectField
            label={t('Their device')}
            hideLabel
            value={device.id}
            options={DEVICE_OPTIONS}
            onChange={(id) => void update.run({ wallet: wallet.id, keyIndex: cosigner.keyIndex, device: id })}
          />
        </div>
        {!refusal && <Tabs label={t('How to sign')} tabs={tabs} value={tab} onChange={setChosenTab} />}
      </div>
      {subject.musig?.round === 1 && !via && (
        <Callout title={t('This is round 1 of 2')}>
          {t(
            'Ask their wallet to sign as usual. It answers with a one-time number, and signs when you come back in round 2. Keep it running until then.',
          )}
          <ScriptCaution wallet={wallet} />
        </Callout>
      )}
      {refusal && <Callout tone="warn">{t('{refusal} Ask another cosigner.', { refusal: said(refusal) })}</Callout>}
      <ErrorNote error={update.error} />
      {!refusal && (tab === 'show' || tab === 'file') && (
        <Callout title={t('What the device should show')}>{shown}</Callout>
      )}
      {enrolling && <EnrolDialog wallet={wallet} cosigner={cosigner} onClose={() => setEnrolling(false)} />}
    </Dialog>
  );
}
