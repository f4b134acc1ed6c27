import { type ReactElement, useState } from 'react';
import type { AccountKey } from '../../../shared/policy';
import { Button, Callout, Form, Row, TextField } from '../../components';
import { t } from '../../language';

interface OriginFormProps {
  known: AccountKey;
  busy: boolean;
  /** With no origin, the key is added as it is. */
  onSubmit(origin?: Omit<AccountKey, 'xpub'>): void;
}

/** Asks for what a bare xpub leaves out. */
export function OriginForm({ known, busy, onSubmit }: OriginFormProps): ReactElement {
  const [fingerprint, setFingerprint] = useState('');
  const [path, setPath] = useState(known.path === 'm' ? '' : known.path);
  const filled = fingerprint.trim() !== '' && path.trim() !== '';
  return (
    <Form onSubmit={() => filled && onSubmit({ fingerprint, path })}>
      <Callout title={t('This key came without its fingerprint')}>
        {t('A device needs the fingerprint and the path to find its key. It shows both where it exports the key.')}
      </Callout>
      <TextField
        label={t('Fingerprint')}
        hint={t('Eight letters and digits.')}
        mono
        autoFocus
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
      <Row justify="end">
        <Button onClick={() => onSubmit()}>{t('Fill them in later')}</Button>
        <Button type="submit" variant="primary" disabled={!filled} busy={busy}>
          {t('Add the key')}
        </Button>
      </Row>
    </Form>
  );
}
