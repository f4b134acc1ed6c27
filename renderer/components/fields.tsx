import { Eye, EyeOff, Search } from 'lucide-react';
import { type ComponentProps, type ReactElement, type ReactNode, useId, useState } from 'react';
import { t } from '../language';
import { IconButton } from './button';

export interface FieldProps {
  label: string;
  hideLabel?: boolean;
  hint?: ReactNode;
  error?: string | null;
}

interface ControlProps {
  id: string;
  'aria-describedby': string | undefined;
  'aria-invalid': true | undefined;
}

/** Ties a label, a hint and an error to one control. */
export function Field(props: FieldProps & { children(control: ControlProps): ReactNode }): ReactElement {
  const { label, hideLabel, hint, error, children } = props;
  const id = useId();
  const noteId = `${id}-note`;
  return (
    <div className="field">
      <label htmlFor={id} className={hideLabel ? 'sr-only' : 'field-label'}>
        {label}
      </label>
      {children({
        id,
        'aria-describedby': error || hint ? noteId : undefined,
        'aria-invalid': error ? true : undefined,
      })}
      {error && (
        <div id={noteId} className="field-error" role="alert">
          {error}
        </div>
      )}
      {!error && hint && (
        <div id={noteId} className="field-hint">
          {hint}
        </div>
      )}
    </div>
  );
}

type TextProps<Tag extends 'input' | 'textarea'> = FieldProps &
  Omit<ComponentProps<Tag>, 'value' | 'onChange' | 'prefix'> & {
    value: string;
    onChange(text: string): void;
    mono?: boolean;
  };

/** A spelling checker may send what is typed to a server, and autofill would keep it on disk. */
const PRIVATE = { spellCheck: false, autoComplete: 'off', autoCorrect: 'off', autoCapitalize: 'off' };

export function TextField(props: TextProps<'input'> & { prefix?: ReactNode; suffix?: ReactNode }): ReactElement {
  const { label, hideLabel, hint, error, onChange, mono, prefix, suffix, ...rest } = props;
  return (
    <Field label={label} hideLabel={hideLabel} hint={hint} error={error}>
      {(control) => (
        <div className="control" data-invalid={control['aria-invalid']}>
          {prefix && <span className="control-prefix">{prefix}</span>}
          <input
            className={mono ? 'mono' : undefined}
            onChange={(event) => onChange(event.target.value)}
            {...PRIVATE}
            {...control}
            {...rest}
          />
          {suffix && <span className="control-suffix">{suffix}</span>}
        </div>
      )}
    </Field>
  );
}

export function TextArea(props: TextProps<'textarea'>): ReactElement {
  const { label, hideLabel, hint, error, onChange, mono, ...rest } = props;
  return (
    <Field label={label} hideLabel={hideLabel} hint={hint} error={error}>
      {(control) => (
        <div className="control" data-invalid={control['aria-invalid']}>
          <textarea
            rows={3}
            className={mono ? 'mono' : undefined}
            onChange={(event) => onChange(event.target.value)}
            {...PRIVATE}
            {...control}
            {...rest}
          />
        </div>
      )}
    </Field>
  );
}

export function PasswordField(props: TextProps<'input'>): ReactElement {
  const [shown, setShown] = useState(false);
  const toggle = (
    <IconButton
      size="small"
      icon={shown ? EyeOff : Eye}
      label={shown ? t('Hide what is typed') : t('Show what is typed')}
      onClick={() => setShown(!shown)}
    />
  );
  return <TextField {...props} type={shown ? 'text' : 'password'} suffix={toggle} />;
}

export function SearchField(props: TextProps<'input'>): ReactElement {
  return (
    <TextField
      type="search"
      hideLabel
      maxLength={200}
      placeholder={props.label}
      prefix={<Search aria-hidden />}
      {...props}
    />
  );
}

/** Give it an `id` for a submit button that stands outside it, as in a dialog's footer. */
export function Form({ id, onSubmit, children }: { id?: string; onSubmit(): void; children: ReactNode }): ReactElement {
  return (
    <form
      id={id}
      className="stack gap-4"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        // React passes events up through portals, so a dialog's form would also submit the screen's.
        event.stopPropagation();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
