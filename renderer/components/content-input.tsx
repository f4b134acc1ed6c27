import { type ReactElement, useEffect, useState } from 'react';
import type { OutFile } from '../../shared/api/define';
import { textBytes } from '../../shared/text';
import { t } from '../language';
import type { ActionState } from '../state/action';
import { Button } from './button';
import { Form, TextArea } from './fields';
import { FileDrop } from './file-drop';
import { Row } from './layout';
import { ActionStatus } from './progress';
import { isImage, ScanButton, scanImage } from './qr';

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
  placeholder?: string;
  submitLabel: string;
  action: ActionState & { run(file: OutFile): Promise<unknown> };
  onSeveral?(files: File[]): void;
}

/** Takes the same thing as a file, a scan or a paste. */
export function ContentInput({ what, placeholder, submitLabel, action, onSeveral }: ContentInputProps): ReactElement {
  const [text, setText] = useState('');
  async function submit(): Promise<void> {
    if ((await action.run(pasted(text))) !== undefined) setText('');
  }
  // A secret pasted by mistake must not stay on the screen.
  useEffect(() => {
    if (action.error?.code === 'private-key' || action.error?.code === 'seed-words') setText('');
  }, [action.error]);

  return (
    <Form onSubmit={() => void submit()}>
      <div className="sources">
        <div className="stack gap-2">
          <FileDrop onFile={(file) => void action.run(file)} onSeveral={onSeveral} />
        </div>
        <ScanButton title={t('Scan a QR code')} onScan={(bytes) => void action.run({ fileName: '', bytes })}>
          {t('Scan a QR code')}
        </ScanButton>
      </div>
      <TextArea label={t('Or paste {what}', { what })} mono placeholder={placeholder} value={text} onChange={setText} />
      <ActionStatus action={action} />
      <Row justify="end">
        <Button type="submit" variant="primary" disabled={text.trim() === ''} busy={action.pending}>
          {submitLabel}
        </Button>
      </Row>
    </Form>
  );
}
