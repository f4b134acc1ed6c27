import { type ClipboardEvent, type ReactElement, useEffect, useRef, useState } from 'react';
import type { ErrorReport } from '../../../shared/errors';
import type { ScanProgress } from '../../../shared/qr/progress';
import { t } from '../../language';
import { Button } from '../button';
import { Segmented } from '../choosers';
import { ErrorNote } from '../feedback';
import { Form, TextArea } from '../fields';
import { FileDrop } from '../file-drop';
import { Row } from '../layout';
import { Progress } from '../progress';
import { Camera } from './camera';
import type { ScanInput } from './messages';
import { Reader } from './reader';
import { ScanProgressNote } from './scan-progress';

const SOURCES = [
  { value: 'camera', label: t('Camera') },
  { value: 'image', label: t('Image') },
  { value: 'paste', label: t('Paste') },
] as const;
type Source = (typeof SOURCES)[number]['value'];

/** Gives `onScan` what a file of the same content would hold, once. Mount it afresh to scan again. */
export function Scanner({ onScan }: { onScan(bytes: Uint8Array): void }): ReactElement {
  const [source, setSource] = useState<Source>('camera');
  const [pasted, setPasted] = useState('');
  const [progress, setProgress] = useState<ScanProgress | null>(null);
  const [problem, setProblem] = useState<ErrorReport | null>(null);
  const [busy, setBusy] = useState(false);
  const reader = useRef<Reader | null>(null);
  const done = useRef(false);

  useEffect(
    () => () => {
      reader.current?.close();
      reader.current = null;
    },
    [],
  );

  async function read(input: ScanInput): Promise<void> {
    const live = 'picture' in input;
    if (!live) setBusy(true);
    reader.current ??= new Reader();
    const asked = reader.current;
    const reply = await asked.read(input);
    if (!live) setBusy(false);
    if (done.current || asked !== reader.current) return;
    setProgress(reply.progress);
    // The parts that are missing are on show already; and a camera's complaint stays until it can be read.
    if (reply.problem || !live) setProblem(reply.problem?.code === 'qr-incomplete' ? null : reply.problem);
    if (!reply.bytes) return;
    done.current = true;
    onScan(reply.bytes);
  }

  function reset(): void {
    reader.current?.close();
    reader.current = null;
    setProgress(null);
    setProblem(null);
  }

  function takePastedImage(event: ClipboardEvent): void {
    const [file] = event.clipboardData.files;
    if (!file) return;
    event.preventDefault();
    void file.arrayBuffer().then((buffer) => read({ file: new Uint8Array(buffer) }));
  }

  const camera = (
    <Camera
      onPicture={(picture) => read({ picture })}
      otherwise={<Button onClick={() => setSource('image')}>{t('Use an image')}</Button>}
    />
  );
  const image = (
    <>
      <FileDrop label={t('Choose an image')} onFile={({ bytes }) => void read({ file: bytes })} />
      <p className="small muted">
        {t('A photo, a screenshot or an animation. If each shows one part, add them one by one.')}
      </p>
    </>
  );
  const paste = (
    <Form onSubmit={() => void read({ text: pasted })}>
      <TextArea
        label={t('The text of the code')}
        hint={t('One part to a line, in any order.')}
        mono
        rows={6}
        value={pasted}
        onChange={setPasted}
      />
      <Row justify="end">
        <Button type="submit" variant="primary" disabled={pasted.trim() === ''}>
          {t('Read it')}
        </Button>
      </Row>
    </Form>
  );
  return (
    <div className="stack gap-3" onPaste={takePastedImage}>
      <Segmented<Source>
        label={t('Where the code is')}
        hideLabel
        value={source}
        options={SOURCES}
        onChange={setSource}
      />
      {{ camera, image, paste }[source]}
      {busy && <Progress label={t('Reading the code')} />}
      {progress && <ScanProgressNote progress={progress} onReset={reset} />}
      <ErrorNote error={problem} />
    </div>
  );
}
