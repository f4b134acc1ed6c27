import { Copy as CopyIcon } from 'lucide-react';
import type { ReactElement } from 'react';
import { t } from '../language';
import { Button, IconButton } from './button';
import { toast } from './toast';

/** With `button`, the label is shown beside the icon. */
export function Copy({
  text,
  label = t('Copy'),
  button,
}: {
  text: string;
  label?: string;
  button?: boolean;
}): ReactElement {
  const copy = (): void => {
    navigator.clipboard.writeText(text).then(
      () => toast(t('Copied')),
      () => toast(t('The clipboard is not available. Select the text and copy it from there.'), 'danger'),
    );
  };
  if (!button) return <IconButton size="small" icon={CopyIcon} label={label} onClick={copy} />;
  return (
    <Button icon={CopyIcon} onClick={copy}>
      {label}
    </Button>
  );
}
