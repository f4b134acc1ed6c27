import type { ReactElement } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { Dialog } from '../../components';
import { ContentInput } from '../../components/content-input';
import { t } from '../../language';
import type { Action } from '../../state/action';
import { importAll } from '../../state/arrivals';

interface ImportDialogProps {
  title: string;
  description: string;
  action: Action<OutFile, unknown>;
  onClose(): void;
}

/** Takes a PSBT or transaction from a file, a paste or a scan. */
export function ImportDialog({ title, description, action, onClose }: ImportDialogProps): ReactElement {
  const close = (): void => {
    action.reset();
    onClose();
  };
  return (
    <Dialog title={title} description={description} onClose={close}>
      <ContentInput what={t('it')} submitLabel={t('Read it')} action={action} onSeveral={importAll} />
    </Dialog>
  );
}
