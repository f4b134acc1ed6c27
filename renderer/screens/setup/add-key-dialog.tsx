import { type ReactElement, type ReactNode, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { DEVICES, type Device, type PolicyShape } from '../../../shared/devices';
import { QuorateError } from '../../../shared/errors';
import { type AccountKey, keyExpression, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { ActionStatus, Button, Dialog, Row, Steps, TextField, UserText } from '../../components';
import { ContentInput, contentOf, pasted } from '../../components/content-input';
import { LedgerKeyReader, UsbKeyReader } from '../../components/devices';
import { rich, said, t } from '../../language';
import { useTask } from '../../state/action';
import { importAll } from '../../state/arrivals';
import { DevicePicker } from './device-picker';
import type { Member } from './draft';
import { OriginForm } from './origin-form';
import { SoftwareKeyPanel } from './software-key-panel';

interface AddKeyDialogProps {
  /** The seat, such as "Cosigner 2". */
  title: string;
  shape: PolicyShape;
  seated: Member[];
  /** A key that is at hand already, so that only its device and name are asked. */
  file: OutFile | undefined;
  onAdd(member: Member): void;
  onClose(): void;
}

const fromFile = (file: OutFile | undefined): ReactNode =>
  file?.fileName ? rich('The key in {fileName}', { fileName: <UserText>{file.fileName}</UserText> }) : undefined;

type GivenKey = OutFile & { keyName?: string; driver?: string; origin?: Omit<AccountKey, 'xpub'> | undefined };

function KeyDialog(props: AddKeyDialogProps & { device: Device; onBack(): void }): ReactElement {
  const { title, shape, seated, file, device, onAdd, onBack, onClose } = props;
  const { scriptType } = shape;
  const [name, setName] = useState('');
  const [bare, setBare] = useState<AccountKey | null>(null);
  const add = useTask(
    async (call, given: GivenKey): Promise<Member> => {
      const { findings, ...key } = await call('wallet.readKey', {
        key: await contentOf(given),
        scriptType,
        origin: given.origin,
      });
      // Main refuses this too, but only once every seat is filled.
      const twin = seated.find((member) => member.key.xpub === key.xpub);
      if (twin)
        throw new QuorateError(
          'duplicate-key',
          t('{name} has this key already. Each needs a different one.', { name: twin.name }),
        );
      return { name: given.keyName ?? (name.trim() || title), device: given.driver ?? device.id, key, findings };
    },
    (member) => (member.key.fingerprint === UNKNOWN_FINGERPRINT && !bare ? setBare(member.key) : onAdd(member)),
  );
  const addText = (key: string, driver?: string): void => void add.run({ ...pasted(key), driver });

  function source(): ReactNode {
    if (bare) {
      return (
        <OriginForm
          known={bare}
          busy={add.pending}
          onSubmit={(origin) => void add.run({ ...pasted(keyExpression(bare)), origin })}
        />
      );
    }
    if (file) {
      return (
        <Row justify="end">
          <Button variant="primary" busy={add.pending} onClick={() => void add.run(file)}>
            {t('Add the key')}
          </Button>
        </Row>
      );
    }
    if (device.connection === 'ledger') return <LedgerKeyReader scriptType={scriptType} onKey={addText} />;
    if (device.connection === 'external') return <UsbKeyReader scriptType={scriptType} onKey={addText} />;
    return (
      <>
        <Steps items={device.steps.exportKey.map((step) => said(step))} />
        <ContentInput
          what={t('the key')}
          placeholder="[fingerprint/path]xpub…"
          submitLabel={t('Add the key')}
          action={add}
          onSeveral={importAll}
        />
      </>
    );
  }

  return (
    <Dialog title={`${title}: ${said(device.title)}`} description={fromFile(file)} onBack={onBack} onClose={onClose}>
      {device.connection === 'software' ? (
        <SoftwareKeyPanel
          scriptType={scriptType}
          taken={seated.map(({ key }) => key.xpub)}
          onKey={(key) => void add.run({ ...pasted(keyExpression(key)), keyName: key.name })}
        />
      ) : (
        <>
          <TextField
            label={t('Name')}
            autoFocus
            placeholder={t('Who holds it, or where it is kept')}
            maxLength={100}
            value={name}
            onChange={setName}
          />
          {source()}
        </>
      )}
      {(file || bare || device.connection !== 'airgap') && <ActionStatus action={add} />}
    </Dialog>
  );
}

export function AddKeyDialog(props: AddKeyDialogProps): ReactElement {
  const [device, setDevice] = useState<Device | null>(null);
  if (device) return <KeyDialog {...props} device={device} onBack={() => setDevice(null)} />;
  return (
    <Dialog
      title={t('{title}: where is the key?', { title: props.title })}
      description={
        fromFile(props.file) ?? t('Devices from different makers, kept in different places, are the safest.')
      }
      size="wide"
      onClose={props.onClose}
    >
      <DevicePicker
        shape={props.shape}
        devices={DEVICES.filter(({ connection }) => !props.file || connection !== 'software')}
        onPick={setDevice}
      />
    </Dialog>
  );
}
