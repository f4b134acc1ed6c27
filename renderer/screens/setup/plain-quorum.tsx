import type { ReactElement } from 'react';
import { Columns, SelectField } from '../../components';
import { t } from '../../language';
import { consequence, range } from './quorum-fields';

interface PlainQuorumProps {
  threshold: number;
  keyCount: number;
  maxKeys: number;
  onThreshold(threshold: number): void;
  onKeyCount(keyCount: number): void;
}

/** Asks for an m-of-n, and says what follows from it. */
export function PlainQuorum({ threshold, keyCount, maxKeys, onThreshold, onKeyCount }: PlainQuorumProps): ReactElement {
  return (
    <>
      <Columns>
        <SelectField
          label={t('Signatures needed')}
          value={threshold}
          options={range(1, keyCount)}
          onChange={onThreshold}
        />
        <SelectField label={t('Keys in all')} value={keyCount} options={range(2, maxKeys)} onChange={onKeyCount} />
      </Columns>
      <p className="muted">{consequence(threshold, keyCount)}</p>
    </>
  );
}
