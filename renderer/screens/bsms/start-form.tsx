import { type ReactElement, useState } from 'react';
import { Button, Card, Columns, ErrorNote, Form, Row, SelectField, TextField } from '../../components';
import { t } from '../../language';
import { useAction } from '../../state/action';
import { SCRIPT_TYPE_WORDS } from '../cosigners/script-types';
import { MAX_KEYS } from '../setup/draft';
import { PlainQuorum } from '../setup/plain-quorum';

const ENCRYPTIONS = [
  { value: 'standard', label: t('Standard (64-bit tokens)') },
  { value: 'extended', label: t('Extended (128-bit tokens)') },
  { value: 'none', label: t('None') },
] as const;
const SCRIPT_TYPES = (['p2wsh', 'p2sh-p2wsh'] as const).map((value) => ({ value, ...SCRIPT_TYPE_WORDS[value] }));

export function StartForm({ onStart }: { onStart(id: string): void }): ReactElement {
  const [name, setName] = useState('');
  const [wanted, setThreshold] = useState(2);
  const [signers, setSigners] = useState(3);
  const [scriptType, setScriptType] = useState<(typeof SCRIPT_TYPES)[number]['value']>('p2wsh');
  const [encryption, setEncryption] = useState<(typeof ENCRYPTIONS)[number]['value']>('standard');
  const [tried, setTried] = useState(false);
  const start = useAction('bsms.start', ({ id }) => onStart(id));
  const threshold = Math.min(wanted, signers);
  const submit = (): void => {
    setTried(true);
    if (name.trim()) void start.run({ name, threshold, signers, scriptType, encryption });
  };
  return (
    <Card title={t('A new set-up')}>
      <Form onSubmit={submit}>
        <TextField
          label={t('Wallet name')}
          maxLength={100}
          value={name}
          error={tried && !name.trim() ? t('Give the wallet a name.') : null}
          onChange={setName}
        />
        <PlainQuorum
          threshold={threshold}
          keyCount={signers}
          maxKeys={MAX_KEYS}
          onThreshold={setThreshold}
          onKeyCount={setSigners}
        />
        <Columns>
          <SelectField label={t('Address type')} value={scriptType} options={SCRIPT_TYPES} onChange={setScriptType} />
          <SelectField label={t('Encryption')} value={encryption} options={ENCRYPTIONS} onChange={setEncryption} />
        </Columns>
        <ErrorNote error={start.error} />
        <Row justify="end">
          <Button type="submit" variant="primary" busy={start.pending}>
            {t('Start')}
          </Button>
        </Row>
      </Form>
    </Card>
  );
}
