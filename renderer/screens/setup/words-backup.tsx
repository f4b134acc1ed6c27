import './setup.css';
import { type ReactElement, useState } from 'react';
import { Button, Callout, Form, Row, TextField } from '../../components';
import { t } from '../../language';
import { useSession } from '../../state/session';

const WORDS_ASKED = 3;

interface WordsBackupProps {
  words: string[];
  hasPassphrase: boolean;
  onDone(): void;
}

/** One from each third, so that a list copied only in part is noticed. */
function positionsToAsk(length: number): number[] {
  const span = Math.floor(length / WORDS_ASKED);
  return Array.from({ length: WORDS_ASKED }, (_, part) => part * span + Math.floor(Math.random() * span));
}

/** Shows a new key's words, then checks that they were written down. */
export function WordsBackup({ words, hasPassphrase, onDone }: WordsBackupProps): ReactElement {
  const { practice } = useSession();
  const [checking, setChecking] = useState(false);
  const [positions] = useState(() => positionsToAsk(words.length));
  const [answers, setAnswers] = useState<Record<number, string>>({});
  const [tried, setTried] = useState(false);
  const wrong = (position: number): boolean => answers[position]?.trim().toLowerCase() !== words[position];

  if (!checking) {
    return (
      <>
        <Callout tone="warn" title={t('Write these words on paper, in order')}>
          {hasPassphrase
            ? t('They are the only backup of this key, together with its passphrase, and are not shown again.')
            : t('They are the only backup of this key, and are not shown again.')}{' '}
          {t('Whoever has them can sign as you.')}
        </Callout>
        <ol className="words well mono" aria-label={t('Recovery words')} translate="no">
          {words.map((word, position) => (
            <li key={position}>{word}</li>
          ))}
        </ol>
        <Row justify="end">
          {practice && <Button onClick={onDone}>{t('Skip, as this is practice')}</Button>}
          <Button variant="primary" autoFocus onClick={() => setChecking(true)}>
            {t('I have written them down')}
          </Button>
        </Row>
      </>
    );
  }
  return (
    <Form onSubmit={() => (positions.some(wrong) ? setTried(true) : onDone())}>
      <p>{t('To be sure of your copy, type these words from it.')}</p>
      {positions.map((position, index) => (
        <TextField
          key={position}
          label={t('Word {position}', { position: position + 1 })}
          mono
          autoFocus={index === 0}
          value={answers[position] ?? ''}
          error={tried && wrong(position) ? t('That is not the word. Check your copy against the list.') : null}
          onChange={(answer) => setAnswers({ ...answers, [position]: answer })}
        />
      ))}
      <Row justify="between">
        <Button onClick={() => setChecking(false)}>{t('Show the words again')}</Button>
        <Button type="submit" variant="primary">
          {t('Add the key')}
        </Button>
      </Row>
    </Form>
  );
}
