import { type ReactElement, type ReactNode, useId, useState } from 'react';
import { ActionStatus, Button, Dialog, Form } from '../../components';
import { t } from '../../language';
import type { ActionState } from '../../state/action';
import { FeePicker } from './fee-picker';

interface FeeDialogProps {
  title: string;
  description: ReactNode;
  confirmLabel: string;
  action: ActionState;
  minimum?: number;
  /** Fields that come before the fee. */
  lead?: ReactNode;
  children?: ReactNode;
  onSubmit(feeRateSatPerVb: number): void;
  onClose(): void;
}

/** For a payment of which everything but the fee is already decided. */
export function FeeDialog(props: FeeDialogProps): ReactElement {
  const { title, description, confirmLabel, action, minimum, lead, children, onSubmit, onClose } = props;
  const formId = useId();
  const [rate, setRate] = useState<number | null>(null);
  const [tried, setTried] = useState(false);
  const close = (): void => {
    action.reset();
    onClose();
  };
  const footer = (
    <>
      <Button onClick={close}>{t('Not now')}</Button>
      <Button variant="primary" type="submit" form={formId} busy={action.pending}>
        {confirmLabel}
      </Button>
    </>
  );
  return (
    <Dialog title={title} description={description} footer={footer} onClose={close}>
      <Form id={formId} onSubmit={() => (rate === null ? setTried(true) : onSubmit(rate))}>
        {lead}
        <FeePicker minimum={minimum} insist={tried} onChange={setRate} />
        <ActionStatus action={action} />
        {children}
      </Form>
    </Dialog>
  );
}
