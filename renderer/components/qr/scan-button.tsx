import { ScanLine } from 'lucide-react';
import { type ComponentProps, type ReactElement, useState } from 'react';
import { t } from '../../language';
import { Button } from '../button';
import { Dialog } from '../dialog';
import { Scanner } from './scanner';

interface ScanButtonProps extends Omit<ComponentProps<typeof Button>, 'title' | 'onClick'> {
  /** Of the dialog. */
  title: string;
  onScan(bytes: Uint8Array): void;
}

export function ScanButton({ title, onScan, children = t('Scan'), ...button }: ScanButtonProps): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={ScanLine} {...button} onClick={() => setOpen(true)}>
        {children}
      </Button>
      {open && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          <Scanner
            onScan={(bytes) => {
              setOpen(false);
              onScan(bytes);
            }}
          />
        </Dialog>
      )}
    </>
  );
}
