import { ArrowLeft, X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { type ReactElement, type ReactNode, useId, useRef, useState } from 'react';
import { t } from '../language';
import type { ActionState } from '../state/action';
import { Button, IconButton } from './button';
import { ErrorNote } from './feedback';
import { Form } from './fields';

interface DialogProps {
  title: ReactNode;
  description?: ReactNode;
  footer?: ReactNode;
  size?: 'wide' | 'full';
  children?: ReactNode;
  /** For a dialog of several steps. */
  onBack?(): void;
  onClose(): void;
}

/** Open for as long as it is mounted. A stray click outside does not close it, since that would lose what was typed. */
export function Dialog({ title, description, footer, size, children, onBack, onClose }: DialogProps): ReactElement {
  const [opener] = useState(document.activeElement);
  const content = useRef<HTMLDivElement>(null);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="overlay">
          <Radix.Content
            ref={content}
            className="dialog"
            data-size={size}
            {...(!description && { 'aria-describedby': undefined })}
            onInteractOutside={(event) => event.preventDefault()}
            onOpenAutoFocus={(event) => {
              event.preventDefault();
              content.current?.focus();
            }}
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              if (document.activeElement !== document.body) return;
              const target = opener?.isConnected && opener !== document.body ? opener : document.querySelector('h1');
              if (target instanceof HTMLElement) target.focus({ preventScroll: true });
            }}
          >
            <div className="dialog-header">
              {onBack && <IconButton icon={ArrowLeft} label={t('Back')} onClick={onBack} />}
              <div className="grow">
                <Radix.Title>{title}</Radix.Title>
                {description && <Radix.Description className="muted">{description}</Radix.Description>}
              </div>
              <IconButton icon={X} label={t('Close')} onClick={onClose} />
            </div>
            {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll plain text */}
            <div className="dialog-body stack gap-4 scrolls" tabIndex={0}>
              {children}
            </div>
            {footer && <div className="dialog-footer">{footer}</div>}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

interface ConfirmProps extends Pick<DialogProps, 'title' | 'children' | 'onClose'> {
  confirmLabel: string;
  danger?: boolean;
  disabled?: boolean;
  action?: ActionState;
  onConfirm(): void;
}

export function ConfirmDialog(props: ConfirmProps): ReactElement {
  const { title, children, confirmLabel, danger, disabled, action, onConfirm, onClose } = props;
  const footer = (
    <>
      <Button onClick={onClose}>{t('Cancel')}</Button>
      <Button variant={danger ? 'danger' : 'primary'} busy={action?.pending} disabled={disabled} onClick={onConfirm}>
        {confirmLabel}
      </Button>
    </>
  );
  return (
    <Dialog title={title} footer={footer} onClose={onClose}>
      {children}
      <ErrorNote error={action?.error} />
    </Dialog>
  );
}

interface FormDialogProps extends Pick<DialogProps, 'title' | 'description' | 'children' | 'onClose'> {
  submitLabel: string;
  busy: boolean;
  onSubmit(): void;
}

export function FormDialog({ submitLabel, busy, children, onSubmit, ...dialog }: FormDialogProps): ReactElement {
  const form = useId();
  const footer = (
    <>
      <Button onClick={dialog.onClose}>{t('Cancel')}</Button>
      <Button type="submit" form={form} variant="primary" busy={busy}>
        {submitLabel}
      </Button>
    </>
  );
  return (
    <Dialog {...dialog} footer={footer}>
      <Form id={form} onSubmit={onSubmit}>
        {children}
      </Form>
    </Dialog>
  );
}
