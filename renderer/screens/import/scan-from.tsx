import { type ReactElement, useState } from 'react';
import { Segmented, Stack, TextField } from '../../components';
import { t } from '../../language';

interface ScanFrom {
  fields: ReactElement;
  /** A height or a date. Undefined leaves it to main; null means that the field is not filled in yet. */
  since: string | undefined | null;
}

/** Asks how far back the chain must be searched. `stated` is the start that the wallet's file gives. */
export function useScanFrom(unsureHint: string, stated: string | null = null): ScanFrom {
  const [kind, setKind] = useState<'unsure' | 'file' | 'date' | 'height'>('unsure');
  const [date, setDate] = useState('');
  const [height, setHeight] = useState('');
  const tooLate = t('Anything that it received earlier would be missed, so err on the early side.');
  const goodHeight = /^\d{1,9}$/.test(height);
  return {
    since: { unsure: undefined, file: 'file', date: date || null, height: goodHeight ? height : null }[kind],
    fields: (
      <Stack gap={3}>
        <Segmented
          label={t('When was this wallet first used?')}
          value={kind}
          hint={
            kind === 'unsure'
              ? unsureHint
              : kind === 'file' && t('The file says {stated}. If it is wrong, earlier coins are missed.', { stated })
          }
          options={[
            { value: 'unsure', label: t('I am not sure') },
            ...(stated ? [{ value: 'file', label: t('As the file says') } as const] : []),
            { value: 'date', label: t('After a date') },
            { value: 'height', label: t('After a block') },
          ]}
          onChange={setKind}
        />
        {kind === 'date' && <TextField label={t('Date')} type="date" hint={tooLate} value={date} onChange={setDate} />}
        {kind === 'height' && (
          <TextField
            label={t('Block number')}
            inputMode="numeric"
            hint={tooLate}
            error={height && !goodHeight ? t('Use digits only.') : null}
            value={height}
            onChange={setHeight}
          />
        )}
      </Stack>
    ),
  };
}
