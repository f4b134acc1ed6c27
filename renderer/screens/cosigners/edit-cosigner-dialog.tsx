import { type ReactElement, useState } from 'react';
import type { Cosigner, WalletView } from '../../../shared/api/wallets';
import { UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { Code, Disclosure, ErrorNote, Facts, FormDialog, SelectField, TextField } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { formatDate } from '../../state/dates';
import { DEVICE_OPTIONS, deviceOf } from './standing';

interface EditCosignerProps {
  wallet: WalletView;
  cosigner: Cosigner;
  onClose(): void;
}

export function EditCosignerDialog({ wallet, cosigner, onClose }: EditCosignerProps): ReactElement {
  const [name, setName] = useState(cosigner.name);
  const [device, setDevice] = useState(deviceOf(cosigner).id);
  const [fingerprint, setFingerprint] = useState(cosigner.fingerprint);
  const [path, setPath] = useState(cosigner.path);
  const update = useAction('wallet.updateCosigner', onClose);
  const submit = (): void => {
    if (!name.trim()) return;
    const moved = fingerprint !== cosigner.fingerprint || path !== cosigner.path;
    const origin = moved ? { fingerprint: fingerprint.trim(), path: path.trim() } : undefined;
    void update.run({ wallet: wallet.id, keyIndex: cosigner.keyIndex, name, device, origin });
  };
  return (
    <FormDialog title={t('Cosigner')} submitLabel={t('Save')} busy={update.pending} onSubmit={submit} onClose={onClose}>
      <TextField
        label={t('Name')}
        maxLength={100}
        value={name}
        error={name.trim() ? null : t('Give the cosigner a name.')}
        onChange={setName}
      />
      {cosigner.softwareKey === null && (
        <SelectField
          label={t('Device')}
          hint={t('This decides which instructions, files and QR codes you are offered.')}
          value={device}
          options={DEVICE_OPTIONS}
          onChange={setDevice}
        />
      )}
      <Facts
        items={[
          [t('Public key'), <Code key="xpub" value={cosigner.xpub} copy label={t('Copy the public key')} />],
          [t('Address confirmed'), cosigner.confirmedAt === null ? t('Not yet') : formatDate(cosigner.confirmedAt)],
        ]}
      />
      <Disclosure summary={t('Repair the fingerprint or path')} open={cosigner.fingerprint === UNKNOWN_FINGERPRINT}>
        <p className="muted">
          {t(
            'A device finds its key by these two. If one is missing or wrong, it refuses to sign. Changing them moves no money and changes no address, but each device must be given the wallet again.',
          )}
        </p>
        <TextField
          label={t('Fingerprint')}
          hint={t('Eight letters and digits, shown on the device.')}
          mono
          maxLength={20}
          value={fingerprint}
          onChange={setFingerprint}
        />
        <TextField
          label={t('Path')}
          hint={t('Such as m/48h/0h/0h/2h.')}
          mono
          maxLength={200}
          value={path}
          onChange={setPath}
        />
      </Disclosure>
      <ErrorNote error={update.error} />
    </FormDialog>
  );
}
