import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../../shared/api/define';
import { ActionStatus, Button, FileDrop, Form, Row, TextArea } from '../../components';
import { isImage, ScanButton, scanImage } from '../../components/qr';
import type { Action } from '../../state/action';
import { textBytes } from '../../state/files';

export function pasted(text: string): OutFile {
  return { fileName: '', bytes: textBytes(text) };
}

/** What a file says: for a picture, that is its QR code. */
export async function contentOf({ bytes }: OutFile): Promise<Uint8Array> {
  return isImage(bytes) ? scanImage(new Blob([bytes.slice()])) : bytes;
}

interface ContentInputProps {
  /** Such as "the key". */
  what: string;
  scanTitle?: string;
  placeholder?: string;
  submitLabel: string;
  action: Action<OutFile, unknown>;
}

/** Takes the same thing as a file, a paste or a scan. */
export function ContentInput(props: ContentInputProps): ReactElement {
  const { what, scanTitle = `Scan ${what}`, placeholder, submitLabel, action } = props;
  const [text, setText] = useState('');
  async function submit(): Promise<void> {
    if ((await action.run(pasted(text))) !== undefined) setText('');
  }
  // A secret pasted by mistake must not stay on the screen.
  const refusedSecret = action.error && ['private-key', 'seed-words'].includes(action.error.code);
  const [wipedFor, setWipedFor] = useState<unknown>(null);
  if (refusedSecret && wipedFor !== action.error) {
    setWipedFor(action.error);
    setText('');
  }
  return (
    <Form onSubmit={() => void submit()}>
      <FileDrop onFile={(file) => void action.run(file)} />
      <TextArea label={`Or paste ${what}`} mono placeholder={placeholder} value={text} onChange={setText} />
      <ActionStatus action={action} />
      <Row justify="between">
        <ScanButton title={scanTitle} onScan={(bytes) => void action.run({ fileName: '', bytes })}>
          Scan a QR code
        </ScanButton>
        <Button type="submit" variant="primary" disabled={text.trim() === ''} busy={action.pending}>
          {submitLabel}
        </Button>
      </Row>
    </Form>
  );
}
