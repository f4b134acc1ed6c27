import type { ReactElement } from 'react';
import { TextField } from '../../components';
import { t } from '../../language';

const WORDS = {
  directory: {
    label: t('Directory'),
    hint: t('A public server that keeps the mailbox. It cannot read what is in it.'),
  },
  relay: {
    label: t('Relay'),
    hint: t(
      'An Oblivious HTTP relay, run by someone other than the directory. It hides this computer from the directory.',
    ),
  },
};

interface ServerFieldProps {
  what: keyof typeof WORDS;
  value: string;
  /** Complains of an empty field, once the user has tried to go on. */
  insist: boolean;
  onChange(text: string): void;
}

export function ServerField({ what, value, insist, onChange }: ServerFieldProps): ReactElement {
  const error =
    insist && !value.trim()
      ? t('{what, select, relay {Name a relay.} other {Name a directory.}} Quorate picks none for you.', { what })
      : null;
  return <TextField {...WORDS[what]} placeholder="https://…" error={error} value={value} onChange={onChange} />;
}
