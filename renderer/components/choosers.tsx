import { ChevronDown } from 'lucide-react';
import { type ReactElement, type ReactNode, useId } from 'react';
import { Field, type FieldProps } from './fields';

interface Option<Value> {
  value: Value;
  label: ReactNode;
  description?: ReactNode;
  disabled?: boolean;
}

interface ChooserProps<Value> extends FieldProps {
  value: Value;
  options: readonly Option<Value>[];
  onChange(value: NoInfer<Value>): void;
}

export function SelectField<Value extends string | number>(props: ChooserProps<Value>): ReactElement {
  const { value, options, onChange, ...field } = props;
  return (
    <Field {...field}>
      {(control) => (
        <div className="control control-select">
          <select
            {...control}
            value={value}
            onChange={(event) => onChange(options[event.target.selectedIndex]?.value ?? value)}
          >
            {options.map((option) => (
              <option key={option.value} value={option.value} disabled={option.disabled}>
                {option.label}
              </option>
            ))}
          </select>
          <ChevronDown aria-hidden />
        </div>
      )}
    </Field>
  );
}

function Radios<Value extends string | number>(props: ChooserProps<Value> & { look: string }): ReactElement {
  const { label, hideLabel, hint, value, options, onChange, look } = props;
  const name = useId();
  return (
    <fieldset className="field">
      <legend className={hideLabel ? 'sr-only' : 'field-label'}>{label}</legend>
      <div className={look}>
        {options.map((option) => (
          <label key={option.value}>
            <input
              type="radio"
              name={name}
              checked={option.value === value}
              disabled={option.disabled}
              onChange={() => onChange(option.value)}
            />
            <span className="grow">
              <span className="choice-title">{option.label}</span>
              {option.description && <span className="choice-text"> {option.description}</span>}
            </span>
          </label>
        ))}
      </div>
      {hint && <div className="field-hint">{hint}</div>}
    </fieldset>
  );
}

export function Segmented<Value extends string | number>(props: ChooserProps<Value>): ReactElement {
  return <Radios {...props} look="segmented" />;
}

export function RadioCards<Value extends string | number>(props: ChooserProps<Value>): ReactElement {
  return <Radios {...props} look="radio-cards" />;
}

interface CheckboxProps {
  label: ReactNode;
  hideLabel?: boolean;
  hint?: ReactNode;
  checked: boolean;
  disabled?: boolean;
  onChange(checked: boolean): void;
}

export function Checkbox({ label, hideLabel, hint, onChange, ...rest }: CheckboxProps): ReactElement {
  return (
    <label className="checkbox">
      <input type="checkbox" onChange={(event) => onChange(event.target.checked)} {...rest} />
      <span className={hideLabel ? 'sr-only' : 'grow'}>
        {label}
        {hint && <span className="choice-text"> {hint}</span>}
      </span>
    </label>
  );
}

interface SliderProps extends FieldProps {
  value: number;
  min: number;
  max: number;
  step?: number;
  valueText?: string;
  onChange(value: number): void;
}

export function Slider({ value, min, max, step, valueText, onChange, ...field }: SliderProps): ReactElement {
  return (
    <Field hint={valueText} {...field}>
      {(control) => (
        <input
          type="range"
          {...{ value, min, max, step, ...control }}
          aria-valuetext={valueText}
          onChange={(event) => onChange(event.target.valueAsNumber)}
        />
      )}
    </Field>
  );
}
