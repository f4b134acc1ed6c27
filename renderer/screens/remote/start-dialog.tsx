import { type ReactElement, useState } from 'react';
import { MAX_SETUP_KEYS } from '../../../shared/api/remote';
import { SCRIPT_TYPES, type ScriptType } from '../../../shared/policy';
import { ErrorNote, FormDialog, SelectField, TextField } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { SCRIPT_TYPE_WORDS } from '../cosigners/script-types';
import { PlainQuorum } from '../setup/plain-quorum';

export function StartDialog({ onClose }: { onClose(): void }): ReactElement {
  const [name, setName] = useState('');
  const [wanted, setThreshold] = useState(2);
  const [keyCount, setKeyCount] = useState(3);
  const [scriptType, setScriptType] = useState<ScriptType>('p2wsh');
  const [tried, setTried] = useState(false);
  const start = useAction('remote.startSetup', onClose);
  const threshold = Math.min(wanted, keyCount);
  const submit = (): void => {
    setTried(true);
    if (name.trim()) void start.run({ name, threshold, keyCount, scriptType });
  };
  return (
    <FormDialog
      title={t('Start a wallet together')}
      submitLabel={t('Start')}
      busy={start.pending}
      onSubmit={submit}
      onClose={onClose}
    >
      <TextField
        label={t('Wallet name')}
        maxLength={100}
        value={name}
        error={tried && !name.trim() ? t('Give the wallet a name.') : null}
        onChange={setName}
      />
      <PlainQuorum
        threshold={threshold}
        keyCount={keyCount}
        maxKeys={MAX_SETUP_KEYS}
        onThreshold={setThreshold}
        onKeyCount={setKeyCount}
      />
      <SelectField
        label={t('Address type')}
        value={scriptType}
        options={SCRIPT_TYPES.map((value) => ({ value, ...SCRIPT_TYPE_WORDS[value] }))}
        onChange={setScriptType}
      />
      <ErrorNote error={start.error} />
    </FormDialog>
  );
}
