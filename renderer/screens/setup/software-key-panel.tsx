import { Laptop } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { SoftwareKey } from '../../../shared/api/keys';
import type { ScriptType } from '../../../shared/policy';
import {
  Button,
  Choice,
  Disclosure,
  ErrorNote,
  Form,
  PasswordField,
  Row,
  Segmented,
  TextArea,
  TextField,
  UserText,
} from '../../components';
import { t } from '../../language';
import { useAction, useTask } from '../../state/action';
import { useApi } from '../../state/api';
import { WordsBackup } from './words-backup';

interface SoftwareKeyPanelProps {
  scriptType: ScriptType;
  /** The xpubs not to offer from the keys already here; with none given, none of those is offered. */
  taken?: string[];
  onKey(key: SoftwareKey): void;
}

const SOURCES = [
  { value: 'new', label: t('New key') },
  { value: 'restore', label: t('Restore from words') },
  { value: 'stored', label: t('Already here') },
] as const;

export function SoftwareKeyPanel({ scriptType, taken, onKey }: SoftwareKeyPanelProps): ReactElement {
  const [source, setSource] = useState<(typeof SOURCES)[number]['value']>('new');
  const [name, setName] = useState('');
  const [words, setWords] = useState('');
  const [passphrase, setPassphrase] = useState('');
  const [again, setAgain] = useState('');
  const [tried, setTried] = useState(false);
  const [freshWords, setFreshWords] = useState<string | null>(null);
  const stored =
    useApi('key.list', { scriptType }).data?.keys.filter(({ xpub }) => taken && !taken.includes(xpub)) ?? [];
  // The words are shown only once, so a new key is stored only after they are known to be written down.
  const create = useTask(async (call) => {
    const key = await call('key.create', { name, passphrase, scriptType });
    await call('key.delete', { name: key.name });
    return key.words;
  }, setFreshWords);
  const restore = useAction('key.restore', onKey);

  if (freshWords) {
    return (
      <>
        <WordsBackup
          words={freshWords.split(' ')}
          hasPassphrase={passphrase !== ''}
          onDone={() => void restore.run({ name, words: freshWords, passphrase, scriptType })}
        />
        <ErrorNote error={restore.error} />
      </>
    );
  }

  const submit = (): void => {
    setTried(true);
    if (!name.trim() || passphrase !== again) return;
    if (source === 'new') void create.run();
    else void restore.run({ name, words, passphrase, scriptType });
  };
  return (
    <>
      <p className="muted">
        {t(
          'A software key is encrypted with your password, but it is only as safe as this computer. For savings, keep fewer of them than a payment needs.',
        )}
      </p>
      <Segmented
        label={t('Where the key comes from')}
        hideLabel
        value={source}
        options={SOURCES.filter(({ value }) => value !== 'stored' || stored.length > 0)}
        onChange={setSource}
      />
      {source === 'stored' ? (
        <div className="choices">
          {stored.map((key) => (
            <Choice
              key={key.name}
              icon={Laptop}
              title={<UserText>{key.name}</UserText>}
              description={t('Fingerprint {fingerprint}', { fingerprint: key.fingerprint })}
              onClick={() => onKey(key)}
            />
          ))}
        </div>
      ) : (
        <Form onSubmit={submit}>
          <TextField
            label={t('Name')}
            placeholder={t('Such as Laptop')}
            maxLength={100}
            value={name}
            error={tried && !name.trim() ? t('Give the key a name.') : null}
            onChange={setName}
          />
          {source === 'restore' && (
            <TextArea
              label={t('Recovery words')}
              hint={t('12 to 24 words, in order. Never type the words of a hardware device into a computer.')}
              mono
              value={words}
              onChange={setWords}
            />
          )}
          <Disclosure summary={t('Use a passphrase too')}>
            <PasswordField
              label={t('Passphrase')}
              hint={t('It becomes part of the key: the words alone will not bring it back.')}
              value={passphrase}
              onChange={setPassphrase}
            />
            <PasswordField
              label={t('Type it again')}
              error={tried && passphrase !== again ? t('The two passphrases differ.') : null}
              value={again}
              onChange={setAgain}
            />
          </Disclosure>
          <ErrorNote error={source === 'new' ? create.error : restore.error} />
          <Row justify="end">
            <Button type="submit" variant="primary" busy={create.pending || restore.pending}>
              {source === 'new' ? t('Create the key') : t('Restore the key')}
            </Button>
          </Row>
        </Form>
      )}
    </>
  );
}
