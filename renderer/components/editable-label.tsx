import { Pencil } from 'lucide-react';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { t } from '../language';
import { UserText } from './values';

interface EditableLabelProps {
  value: string;
  /** Such as "this coin", for screen readers. */
  what: string;
  onSave(label: string): void;
}

/** Enter or leaving the field saves; Escape does not. */
export function EditableLabel({ value, what, onSave }: EditableLabelProps): ReactElement {
  const [draft, setDraft] = useState<string | null>(null);
  const editing = draft !== null;
  const input = useRef<HTMLInputElement>(null);
  const button = useRef<HTMLButtonElement>(null);
  const leftByKey = useRef(false);

  useEffect(() => {
    if (editing) input.current?.select();
    else if (leftByKey.current) button.current?.focus();
    leftByKey.current = false;
  }, [editing]);

  if (!editing) {
    return (
      <button ref={button} type="button" className="editable" onClick={() => setDraft(value)}>
        <span className={value ? 'truncate' : 'muted'}>{value ? <UserText>{value}</UserText> : t('Add a label')}</span>
        <span className="sr-only">
          {value ? t(': edit the label of {what}', { what }) : ` ${t('to {what}', { what })}`}
        </span>
        <Pencil aria-hidden />
      </button>
    );
  }

  const finish = (save: boolean): void => {
    if (save && draft.trim() !== value) onSave(draft.trim());
    setDraft(null);
  };
  return (
    <input
      ref={input}
      className="editable-input"
      aria-label={t('Label of {what}', { what })}
      value={draft}
      maxLength={1000}
      spellCheck={false}
      onChange={(event) => setDraft(event.target.value)}
      onBlur={() => !leftByKey.current && finish(true)}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== 'Escape') return;
        event.preventDefault();
        leftByKey.current = true;
        finish(event.key === 'Enter');
      }}
    />
  );
}
