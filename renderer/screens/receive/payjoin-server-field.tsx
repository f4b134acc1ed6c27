import type { ReactElement } from 'react';
import { TextField } from '../../components';

const WORDS = {
  directory: { label: 'Directory', hint: 'A public server that keeps the mailbox. It cannot read what is in it.' },
  relay: {
    label: 'Relay',
    hint: 'An Oblivious HTTP relay, run by someone other than the directory. It hides this computer from the directory.',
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
  const error = insist && !value.trim() ? `Name a ${what}. Quorate picks none for you.` : null;
  return <TextField {...WORDS[what]} placeholder="https://…" error={error} value={value} onChange={onChange} />;
}
