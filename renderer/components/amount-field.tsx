import type { ReactElement } from 'react';
import { parseAmount, type Unit } from '../../shared/amounts';
import { QuorateError } from '../../shared/errors';
import { said, t } from '../language';
import { echoAmount } from '../state/numbers';
import { useSettled } from '../state/settled';
import { Segmented } from './choosers';
import { Fiat } from './fiat';
import { type FieldProps, TextField } from './fields';

/** Both are null for an empty field. */
export function readAmountText(text: string, unit: Unit): { sats: number | null; error: string | null } {
  if (text.trim() === '') return { sats: null, error: null };
  try {
    return { sats: parseAmount(text, { unit }), error: null };
  } catch (error) {
    if (error instanceof QuorateError) return { sats: null, error: said(error.message) };
    throw error;
  }
}

const UNITS = [
  { value: 'btc', label: 'BTC' },
  { value: 'sat', label: 'sats' },
] as const;

interface AmountFieldProps extends FieldProps {
  value: string;
  unit: Unit;
  disabled?: boolean;
  onChange(text: string): void;
  onBlur?(): void;
  onUnitChange(unit: Unit): void;
}

/** Says back what it understood, in both units. */
export function AmountField({ unit, onUnitChange, hint, error, ...field }: AmountFieldProps): ReactElement {
  const read = readAmountText(field.value, unit);
  // Half-typed amounts such as "0." are not worth a complaint.
  const paused = useSettled(field.value, 600) === field.value;
  return (
    <TextField
      {...field}
      inputMode="decimal"
      placeholder="0"
      error={error ?? (paused ? read.error : null)}
      hint={
        read.sats === null ? (
          hint
        ) : (
          <>
            {echoAmount(read.sats)}
            <Fiat sats={read.sats} />
          </>
        )
      }
      suffix={<Segmented label={t('Unit')} hideLabel value={unit} options={UNITS} onChange={onUnitChange} />}
    />
  );
}
