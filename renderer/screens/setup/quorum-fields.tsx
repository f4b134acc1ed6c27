import type { ReactElement } from 'react';
import { BLOCKS_IN, describeBlocks } from '../../../shared/policy-words';
import { Columns, SelectField, TextField } from '../../components';
import { said, t } from '../../language';
import { type Draft, delayBlocks, type StepProps } from './draft';

export function range(from: number, to: number): { value: number; label: string }[] {
  return Array.from({ length: to - from + 1 }, (_, step) => ({ value: from + step, label: String(from + step) }));
}

/** What these numbers mean on a bad day. */
export function consequence(threshold: number, keyCount: number): string {
  const spare = keyCount - threshold;
  const loss =
    spare === 0
      ? t('If one key is lost, so is the money.')
      : t('You can lose {spare, plural, one {# key} other {# keys}} and still spend.', { spare });
  return `${loss} ${t('A thief would need {threshold, plural, one {only one} other {#}}.', { threshold })}`;
}

export function DelayFields({ draft, change }: StepProps): ReactElement {
  const blocks = delayBlocks(draft);
  const units = Object.keys(BLOCKS_IN) as Draft['delayUnit'][];
  return (
    <Columns>
      <TextField
        label={t('Delay')}
        inputMode="numeric"
        value={draft.delay}
        hint={
          blocks &&
          t('{blocks, plural, one {# block} other {# blocks}}, which is {duration}', {
            blocks,
            duration: said(describeBlocks(blocks)),
          })
        }
        error={
          blocks === null
            ? t('Enter a whole number. Bitcoin allows up to 65,535 blocks: 14 months, or 455 days.')
            : null
        }
        onChange={(delay) => change({ delay })}
      />
      <SelectField
        label={t('Counted in')}
        value={draft.delayUnit}
        options={units.map((unit) => ({ value: unit, label: unit }))}
        onChange={(delayUnit) => change({ delayUnit })}
      />
    </Columns>
  );
}
