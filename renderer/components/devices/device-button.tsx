import { type LucideIcon, Usb } from 'lucide-react';
import { type ComponentProps, type ReactElement, type ReactNode, useState } from 'react';
import { Button, Dialog } from '..';

export type Via = 'ledger' | 'usb';

export type ButtonLook = Pick<ComponentProps<typeof Button>, 'variant' | 'size' | 'disabled' | 'children'>;

interface Props extends ButtonLook {
  title: string;
  icon?: LucideIcon;
  /** Mounted while the dialog is open. Closing the dialog therefore cancels its work. */
  panel(close: () => void): ReactNode;
}

export function DeviceButton({ title, panel, icon = Usb, children, ...look }: Props): ReactElement {
  const [open, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <>
      <Button icon={icon} onClick={() => setOpen(true)} {...look}>
        {children ?? title}
      </Button>
      {open && (
        <Dialog title={title} onClose={close}>
          <div className="device-panel stack gap-4">{panel(close)}</div>
        </Dialog>
      )}
    </>
  );
}
