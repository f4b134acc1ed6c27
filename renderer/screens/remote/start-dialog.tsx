import { type ReactElement, useState } from 'react';
import { MAX_SETUP_KEYS } from '../../../shared/api/remote';
import { SCRIPT_TYPES, type ScriptType } from '../../../shared/policy';
import { Columns, ErrorNote, FormDialog, SelectField, TextField } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { SCRIPT_TYPE_WORDS } from '../cosigners/script-types';
import { consequence, range } from '../setup/quorum-fields';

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
      <Columns>
        <SelectField
          label={t('Signatures needed')}
          value={threshold}
          options={range(1, keyCount)}
          onChange={setThreshold}
        />
        <SelectField
          label={t('Keys in all')}
          value={keyCount}
          options={range(2, MAX_SETUP_KEYS)}
          onChange={setKeyCount}
        />
      </Columns>
      <p className="muted">{consequence(threshold, keyCount)}</p>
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
