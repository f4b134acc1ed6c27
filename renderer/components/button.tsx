import { ChevronRight, LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactElement, ReactNode } from 'react';

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
  size?: 'small';
  icon?: LucideIcon;
  /** Ignores presses but keeps the keyboard's focus, which `disabled` would drop. */
  busy?: boolean;
}

export function Button(props: ButtonProps): ReactElement {
  const { variant = 'secondary', size, icon: Icon, busy = false, className = '', children, onClick, ...rest } = props;
  return (
    <button
      type="button"
      className={`button button-${variant} ${size ? 'button-small' : ''} ${className}`}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {busy ? <LoaderCircle className="spin" aria-hidden /> : Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { icon: LucideIcon; label: string }): ReactElement {
  return <Button variant="ghost" className="button-icon" aria-label={label} title={label} {...rest} />;
}

interface ChoiceProps {
  icon?: LucideIcon;
  title: ReactNode;
  description: ReactNode;
  disabled?: boolean;
  onClick(): void;
}

/** One of a few ways forward, with room to explain it. */
export function Choice({ icon: Icon, title, description, disabled, onClick }: ChoiceProps): ReactElement {
  return (
    <button type="button" className="choice" disabled={disabled} onClick={onClick}>
      {Icon && (
        <span className="tile tone-accent">
          <Icon aria-hidden />
        </span>
      )}
      <span className="grow">
        <span className="choice-title">{title}</span> <span className="choice-text">{description}</span>
      </span>
      <ChevronRight className="muted" aria-hidden />
    </button>
  );
}
