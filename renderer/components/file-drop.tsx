import { FileUp } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { OutFile } from '../../shared/api/define';
import { type ErrorReport, QuorateError } from '../../shared/errors';
import { t } from '../language';
import { chooseFiles, readFile } from '../state/files';
import { ErrorNote } from './feedback';

interface FileDropProps {
  label?: string;
  accept?: string;
  /** In place of `readFile`, for a file that its limit does not fit. */
  read?(file: File): Promise<OutFile>;
  onFile(file: OutFile): void;
  /** Takes several that come at once. Without it they are refused, so that none is lost unseen. */
  onSeveral?: ((files: File[]) => void) | undefined;
}

const UNREADABLE = { code: 'unreadable-file', message: t('That could not be read. Choose a file, not a folder.') };
const SEVERAL = { code: 'one-at-a-time', message: t('None of those was taken. Here, give one file at a time.') };

export function FileDrop({
  label = t('Choose a file'),
  accept,
  read = readFile,
  onFile,
  onSeveral,
}: FileDropProps): ReactElement {
  const [over, setOver] = useState(false);
  const [error, setError] = useState<ErrorReport | null>(null);

  function take(files: File[]): void {
    const [file] = files;
    setError(files.length > 1 && !onSeveral ? SEVERAL : null);
    if (files.length > 1) onSeveral?.(files);
    else if (file)
      read(file).then(onFile, (cause: unknown) => setError(cause instanceof QuorateError ? cause : UNREADABLE));
  }

  return (
    <>
      <button
        type="button"
        className="file-drop"
        data-over={over || undefined}
        onClick={() => void chooseFiles(accept, onSeveral !== undefined).then(take)}
        onDragOver={(event) => {
          event.preventDefault();
          setOver(true);
        }}
        onDragLeave={() => setOver(false)}
        onDrop={(event) => {
          // This also tells the window-wide Import that the file has been taken.
          event.preventDefault();
          setOver(false);
          take([...event.dataTransfer.files]);
        }}
      >
        <FileUp aria-hidden />
        <span>
          <span className="strong">{label}</span> <span className="muted">{t('or drop it here')}</span>
        </span>
      </button>
      <ErrorNote error={error} />
    </>
  );
}
