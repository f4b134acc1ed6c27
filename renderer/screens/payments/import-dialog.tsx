import { type ReactElement, useState } from 'react';
import { ActionStatus, Button, Dialog, FileDrop, Form, Row, TextArea } from '../../components';
import { ScanButton } from '../../components/qr';
import type { ActionState } from '../../state/action';
import { textBytes } from '../../state/files';

interface ImportDialogProps {
  title: string;
  description: string;
  action: ActionState;
  onContent(content: Uint8Array): void;
  onClose(): void;
}

/** Takes a PSBT or transaction from a file, a paste or a scan. */
export function ImportDialog({ title, description, action, onContent, onClose }: ImportDialogProps): ReactElement {
  const [text, setText] = useState('');
  const close = (): void => {
    action.reset();
    onClose();
  };
  return (
    <Dialog title={title} description={description} onClose={close}>
      <ActionStatus action={action} />
      <Form onSubmit={() => onContent(textBytes(text))}>
        <FileDrop onFile={({ bytes }) => onContent(bytes)} />
        <TextArea label="Or paste it" mono value={text} onChange={setText} />
        <Row justify="between">
          <ScanButton title="Scan the code" onScan={onContent}>
            Scan a QR code
          </ScanButton>
          <Button type="submit" variant="primary" busy={action.pending} disabled={!text.trim()}>
            Read it
          </Button>
        </Row>
      </Form>
    </Dialog>
  );
}
